import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, writeSync } from "node:fs";

export function withOpen(file: string, flags: string, use: (descriptor: number) => void, mode?: number): void {
  const descriptor = openSync(file, flags, mode);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** When a disk fills up, a write stores only some of the bytes without an error. The next write then throws. */
export function writeAll(descriptor: number, bytes: Buffer, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    const count = writeSync(
      descriptor,
      bytes,
      done,
      bytes.length - done,
      position === undefined ? null : position + done,
    );
    if (count === 0) throw new Error(`only ${done} of ${bytes.length} bytes were written`);
    done += count;
  }
}

/** Flushes the file, and throws unless it has this length. A network disk may report a full quota only here. */
export function confirm(descriptor: number, length: number): void {
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some file systems do not support fsync.
    if (!/^(EINVAL|ENOTSUP|ENOSYS)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
  const { size } = fstatSync(descriptor);
  if (size !== length) throw new Error(`only ${size} of ${length} bytes were written`);
}

export function commonLength(left: Buffer, right: Buffer): number {
  let length = 0;
  while (length < left.length && left[length] === right[length]) length++;
  return length;
}

/** Turns a file that holds `now` into one that holds `wanted`, in place. Equal bytes at either end are not written. */
export function overwrite(file: string, now: Buffer, wanted: Buffer): void {
  const start = commonLength(now, wanted);
  let end = wanted.length;
  while (end > start && now[end - 1] === wanted[end - 1]) end--;
  withOpen(file, "r+", (descriptor) => {
    writeAll(descriptor, wanted.subarray(start, end), start);
    ftruncateSync(descriptor, wanted.length);
    confirm(descriptor, wanted.length);
  });
}

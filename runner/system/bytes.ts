import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, writeSync } from "node:fs";

export function withOpen(file: string, flags: string, use: (descriptor: number) => void, mode?: number): void {
  const descriptor = openSync(file, flags, mode);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A disk that fills up takes a part without complaint. Only the next write says why. */
export function writeAll(descriptor: number, bytes: Buffer, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    const count = writeSync(
      descriptor,
      bytes,
      done,
      bytes.length - done,
      position === undefined ? null : position + done,
    );
    if (count === 0) throw new Error(`only ${done} of ${bytes.length} bytes arrived`);
    done += count;
  }
}

/** Throws unless the disk holds this many bytes of the file. A network disk may report a full quota only here. */
export function confirm(descriptor: number, length: number): void {
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some file systems have no such call.
    if (!/^(EINVAL|ENOTSUP|ENOSYS)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
  const { size } = fstatSync(descriptor);
  if (size !== length) throw new Error(`only ${size} of ${length} bytes arrived`);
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

import { Untranslatable } from "../untranslatable.js";

/** Where a case might run: on CPython, on one of these platforms and versions. */
interface Place {
  readonly platform: string;
  readonly minor: number;
}

type Value = string | number | boolean | readonly Value[];

const PLATFORMS = ["linux", "darwin", "win32"];
const MINORS = [10, 11, 12, 13, 14];
const TOKEN = /"[^"]*"|'[^']*'|\d+|[\w.]+|[<>=!]=|\S/g;

function namesAt({ platform, minor }: Place): Readonly<Record<string, Value>> {
  return {
    True: true,
    False: false,
    "sys.version_info": [3, minor, 0, "final"],
    "sys.version_info.major": 3,
    "sys.version_info.minor": minor,
    "sys.platform": platform,
    "sys.implementation.name": "cpython",
    "os.name": platform === "win32" ? "nt" : "posix",
    "platform.system()": { linux: "Linux", darwin: "Darwin" }[platform] ?? "Windows",
    "platform.python_implementation()": "CPython",
  };
}

function order(a: Value | undefined, b: Value | undefined): number {
  if (a === undefined || b === undefined) return a === b ? 0 : a === undefined ? -1 : 1;
  if (typeof a !== "object" || typeof b !== "object") return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number.NaN;
  const orders = Array.from({ length: Math.max(a.length, b.length) }, (_, index) => order(a[index], b[index]));
  return orders.find((found) => found !== 0) ?? 0;
}

/** Works out the Python expressions that speak of nothing but the version, the platform and the implementation. */
class Condition {
  readonly #tokens: string[];

  constructor(
    private readonly text: string,
    private readonly place: Place,
  ) {
    this.#tokens = text.length > 1000 ? [] : (text.match(TOKEN) ?? []);
  }

  holds(): boolean {
    const value = this.#or();
    return this.#tokens.length > 0 ? this.#refuse() : Boolean(value);
  }

  #refuse(): never {
    throw new Untranslatable(
      `its condition \`${this.text}\` is not about the Python version, the platform or the implementation alone`,
    );
  }

  #accept(...words: readonly string[]): boolean {
    return (
      words.every((word, index) => this.#tokens[index] === word) && this.#tokens.splice(0, words.length).length > 0
    );
  }

  #or(): Value {
    const left = this.#and();
    return this.#accept("or") ? [left, this.#or()].some(Boolean) : left;
  }

  #and(): Value {
    const left = this.#not();
    return this.#accept("and") ? [left, this.#and()].every(Boolean) : left;
  }

  #not(): Value {
    if (this.#accept("not")) return !this.#not();
    const left = this.#trailers(this.#atom());
    const negated = this.#accept("not", "in");
    if (negated || this.#accept("in")) {
      const right = this.#trailers(this.#atom());
      return (
        negated !==
        (typeof right === "object"
          ? right.some((item) => order(item, left) === 0)
          : String(right).includes(String(left)))
      );
    }
    const operator = ["<", "<=", ">", ">=", "==", "!="].find((word) => this.#accept(word));
    if (operator === undefined) return left;
    const found = order(left, this.#trailers(this.#atom()));
    return operator === "!=" ? found !== 0 : operator.includes("<=>"[found + 1] ?? "?");
  }

  #trailers(value: Value): Value {
    if (this.#accept(".startswith", "("))
      return this.#trailers([this.#bracketed(")")].flat().some((start) => String(value).startsWith(String(start))));
    if (this.#accept(".lower", "(", ")")) return this.#trailers(String(value).toLowerCase());
    if (!this.#accept("[")) return value;
    const [, from = "", colon, to = ""] =
      /^(\d*)(:)?(\d*)\]$/.exec(this.#tokens.splice(0, this.#tokens.indexOf("]") + 1).join("")) ?? this.#refuse();
    if (typeof value !== "object" && typeof value !== "string") this.#refuse();
    return this.#trailers(
      colon ? value.slice(Number(from), to === "" ? undefined : Number(to)) : (value[Number(from)] ?? this.#refuse()),
    );
  }

  #bracketed(close: string): Value {
    const items: Value[] = [];
    let isTuple = close !== ")";
    while (!this.#accept(close)) {
      items.push(this.#or());
      isTuple = this.#accept(",") || isTuple;
    }
    return isTuple ? items : (items[0] ?? items);
  }

  #atom(): Value {
    const token = this.#tokens.shift() ?? this.#refuse();
    const close = { "(": ")", "[": "]", "{": "}" }[token];
    if (typeof close === "string") return this.#bracketed(close);
    if (/^["']./.test(token)) return token.slice(1, -1);
    if (/^\d+$/.test(token)) return Number(token);
    if (token === "hasattr" && this.#accept("(", "sys", ",") && /pypy/.test(String(this.#bracketed(")")))) return false;
    const [, owner = token, method] = /^(.+)(\.(?:startswith|lower))$/.exec(token) ?? [];
    if (method) this.#tokens.unshift(method);
    const [names, name] = [namesAt(this.place), this.#accept("(", ")") ? `${owner}()` : owner];
    return (Object.hasOwn(names, name) ? names[name] : undefined) ?? this.#refuse();
  }
}

/** What a `skip` means here: never run, run for one version or platform only, or (with none of these) run as any other. */
export function readSkip(skip: boolean | string | null | undefined): {
  skipped?: boolean;
  pythonVersion?: string;
  pythonPlatform?: string;
} {
  if (typeof skip !== "string") return { skipped: skip ?? false };
  for (const platform of PLATFORMS) {
    const running = MINORS.filter((minor) => !new Condition(skip.trim(), { platform, minor }).holds());
    if (running.length === 0) continue;
    const pinned = {
      ...(platform !== PLATFORMS[0] && { pythonPlatform: platform }),
      ...(running.length < MINORS.length && {
        pythonVersion: `3.${running[0] === MINORS[0] ? running.at(-1) : running[0]}`,
      }),
    };
    return Object.keys(pinned).length > 0 ? pinned : { skipped: false };
  }
  return { skipped: true };
}

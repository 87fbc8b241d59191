import { dottedName, type Node, partsOf, stringContent, syntaxTree } from "../../../../checker/python/parser.js";
import { Untranslatable } from "../untranslatable.js";

/** A platform and a version of CPython on which a case might run. */
interface Target {
  readonly platform: string;
  readonly minor: number;
}

type Value = string | number | boolean | readonly Value[];

const PLATFORMS = ["linux", "darwin", "win32"];
const MINORS = [10, 11, 12, 13, 14];

function namesAt({ platform, minor }: Target): Readonly<Record<string, Value>> {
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

/** Compares two values as Python does. Returns NaN for values that are neither equal nor ordered. */
function order(a: Value | undefined, b: Value | undefined): number {
  if (a === b) return 0;
  // A missing item makes its sequence the shorter one, which sorts first.
  if (a === undefined) return -1;
  if (b === undefined) return 1;
  if (typeof a === "object" && typeof b === "object") return orderOfSequences(a, b);
  if (a < b) return -1;
  return a > b ? 1 : Number.NaN;
}

function orderOfSequences(a: readonly Value[], b: readonly Value[]): number {
  const orders = Array.from({ length: Math.max(a.length, b.length) }, (_, index) => order(a[index], b[index]));
  return orders.find((found) => found !== 0) ?? 0;
}

function contains(whole: Value, part: Value): boolean {
  return typeof whole === "object"
    ? whole.some((item) => order(item, part) === 0)
    : String(whole).includes(String(part));
}

/** Evaluates Python expressions that depend only on the version, the platform and the implementation. */
class Condition {
  constructor(
    private readonly text: string,
    private readonly target: Target,
  ) {}

  holds(): boolean {
    const tree = syntaxTree(this.text.length > 1000 ? "" : `(${this.text}\n)`);
    return Boolean(this.#value(tree.hasError ? undefined : partsOf(partsOf(tree)[0])[0]));
  }

  #refuse(): never {
    throw new Untranslatable(
      `its \`skip\` condition \`${this.text}\` depends on more than the Python version, the platform and the implementation`,
    );
  }

  #named(name: string): Value {
    const names = namesAt(this.target);
    return (Object.hasOwn(names, name) ? names[name] : undefined) ?? this.#refuse();
  }

  #value(node: Node | null | undefined): Value {
    const values = (): Value[] => partsOf(node).map((part) => this.#value(part));
    switch (node?.type) {
      case "parenthesized_expression":
        return this.#value(partsOf(node)[0]);
      case "tuple":
      case "list":
      case "set":
        return values();
      case "integer":
        return Number(node.text);
      case "string":
        return stringContent(node) ?? this.#refuse();
      case "not_operator":
        return !values()[0];
      case "boolean_operator":
        return node.childForFieldName("operator")?.text === "or" ? values().some(Boolean) : values().every(Boolean);
      case "comparison_operator":
        return this.#compared(
          values(),
          node.childrenForFieldName("operators").map(({ type }) => type),
        );
      case "subscript":
        return this.#item(this.#value(partsOf(node)[0]), partsOf(node)[1]);
      case "call":
        return this.#called(node.childForFieldName("function"), partsOf(node.childForFieldName("arguments")));
      default:
        return this.#named(dottedName(node)?.join(".") ?? node?.text ?? "");
    }
  }

  #compared(values: readonly Value[], operators: readonly string[]): boolean {
    return operators.every((operator, index) => {
      const [left, right] = [values[index] ?? this.#refuse(), values[index + 1] ?? this.#refuse()];
      if (operator.endsWith("in")) return contains(right, left) === (operator === "in");
      if (operator.startsWith("is")) this.#refuse();
      return operator === "!=" ? order(left, right) !== 0 : operator.includes("<=>"[order(left, right) + 1] ?? "?");
    });
  }

  #item(whole: Value, index: Node | undefined): Value {
    if (typeof whole !== "object" && typeof whole !== "string") this.#refuse();
    if (index?.type !== "slice") return whole[Number(this.#value(index))] ?? this.#refuse();
    const [from = 0, to, step] = index.text
      .split(":")
      .map((bound) => (bound.trim() === "" ? undefined : Number(bound)));
    return step !== undefined || Number.isNaN(from + (to ?? 0)) ? this.#refuse() : whole.slice(from, to);
  }

  #called(callee: Node | null, args: readonly Node[]): Value {
    const name = dottedName(callee)?.join(".");
    const [owner, method] = callee?.type === "attribute" ? partsOf(callee) : [];
    if (name === "hasattr" && args[0]?.text === "sys" && String(this.#value(args[1])).includes("pypy")) return false;
    if (method?.text === "lower") return String(this.#value(owner)).toLowerCase();
    if (method?.text !== "startswith") return this.#named(args.length === 0 ? `${name}()` : "");
    return [this.#value(args[0])].flat().some((start) => String(this.#value(owner)).startsWith(String(start)));
  }
}

/**
 * Translates a case's `skip`. The case is either always skipped, or runs only for one version or platform, or runs like
 * any other.
 */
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

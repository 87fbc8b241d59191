import type { Spelling } from "../../../checker/checker.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import type { Named, Type } from "./type.js";
import { named } from "./type.js";

/** A person may write any alias, and means the builtin by a builtin's bare name. */
export const AS_WRITTEN: Spelling = { qualifies: true, aliases: true };

const TYPING = /^(?:typing|typing_extensions|collections\.abc)\.(\w+)$/;

export const BUILTINS: ReadonlySet<string> = new Set(
  `bool bytearray bytes classmethod complex dict ellipsis enumerate filter float frozendict frozenset function int list
  map memoryview object property range reversed set slice staticmethod str super tuple type zip
  ArithmeticError AssertionError AttributeError BaseException BaseExceptionGroup BlockingIOError BrokenPipeError
  BufferError BytesWarning ChildProcessError ConnectionAbortedError ConnectionError ConnectionRefusedError
  ConnectionResetError DeprecationWarning EOFError EncodingWarning Exception ExceptionGroup FileExistsError
  FileNotFoundError FloatingPointError FutureWarning GeneratorExit ImportError ImportWarning IndentationError IndexError
  InterruptedError IsADirectoryError KeyError KeyboardInterrupt LookupError MemoryError ModuleNotFoundError NameError
  NotADirectoryError NotImplementedError OSError OverflowError PendingDeprecationWarning PermissionError
  ProcessLookupError PythonFinalizationError RecursionError ReferenceError ResourceWarning RuntimeError RuntimeWarning
  StopAsyncIteration StopIteration SyntaxError SyntaxWarning SystemError SystemExit TabError TimeoutError TypeError
  UnboundLocalError UnicodeDecodeError UnicodeEncodeError UnicodeError UnicodeTranslateError UnicodeWarning UserWarning
  ValueError Warning ZeroDivisionError`.split(/\s+/),
);

/** The names in `typing` that stand for a class of another module. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ...["List", "Dict", "Set", "FrozenSet", "Tuple", "Type"].map(
    (name) => [name, `builtins.${name.toLowerCase()}`] as const,
  ),
  ...["OrderedDict", "Counter", "ChainMap"].map((name) => [name, `collections.${name}`] as const),
  ...["DefaultDict", "Deque"].map((name) => [name, `collections.${name.toLowerCase()}`] as const),
  ...["Pattern", "Match"].map((name) => [name, `re.${name}`] as const),
  ...["ContextManager", "AsyncContextManager"].map((name) => [name, `contextlib.Abstract${name}`] as const),
]);

/** Special forms. A class with the same name in some module never matches one of these. */
export const SPECIAL: ReadonlySet<string> = new Set(["Any", "Unknown", "None", "Never", "Self", "LiteralString"]);

/** The name without `typing.`, `typing_extensions.` or `collections.abc.`. */
export function shortName(name: string): string {
  return TYPING.exec(name)?.[1] ?? name;
}

/** What a name may stand for, the likeliest first. */
export function meaningsOf(written: string, { qualifies, aliases }: Spelling): string[] {
  if (written === "collections.abc.Set") return ["typing.AbstractSet"];
  const name = shortName(written);
  if (name === "NoReturn") return ["Never"];
  if (SPECIAL.has(name)) return [name];
  const alias = ALIASES.get(name);
  if (name !== written) return [alias ?? `typing.${name}`];
  if (alias !== undefined && aliases) return [alias, name];
  return [qualifies && BUILTINS.has(name) ? `builtins.${name}` : name];
}

/** One name may leave out a prefix that the other has. Two prefixes must agree. */
export function sameName(a: string, b: string): boolean {
  if (a === b) return true;
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return !SPECIAL.has(short) && long.endsWith(`.${short}`) && !/^(?:builtins|typing)\./.test(short);
}

/** A class by its name. In any spelling, a name that starts with a standard library module is fully qualified. */
export function classNamed(name: string, args: readonly Type[] | undefined, spelling: Spelling): Named {
  if (!name.includes(".")) return named(name, args);
  const isStandardName = STANDARD_MODULES.has(name.slice(0, name.indexOf(".")));
  return { ...named(name, args), prefix: spelling.prefix ?? (isStandardName ? "module" : undefined) };
}

/** Tells a class from a module or a function. */
export const CAPITALISED = /^_*\p{Lu}/u;

function hasLine({ scope }: Named): boolean {
  return /^\d/.test(scope?.name ?? "");
}

/** Whether `m.Box@2` is `build.Box` or `m.build.Box@2`, each of which is a class inside a function. */
function isLocalName(lined: Named, scoped: Named): boolean {
  const [, module = "", name = ""] = /^(.*\.)?([^.]*)$/.exec(lined.name) ?? [];
  const [last, enclosing = "A"] = scoped.name.split(".").reverse();
  if (!hasLine(lined) || scoped.prefix !== "scope" || last !== name || CAPITALISED.test(enclosing)) return false;
  return !hasLine(scoped) || `.${scoped.name}`.includes(`.${module}`);
}

/** Whether two names can be one class's. A fully qualified name does not match the end of a longer one. */
export function sameClassName(a: Named, b: Named): boolean {
  if (a.name === b.name) return true;
  const short = a.name.length < b.name.length ? a : b;
  const isWhole = short.prefix === "module" || (short.prefix === "scope" && !CAPITALISED.test(short.name));
  return (!isWhole && sameName(a.name, b.name)) || isLocalName(a, b) || isLocalName(b, a);
}

/** Whether a type is this one of the standard library, with or without its module. */
export function isStandard(type: Type | undefined, name: string): type is Named {
  return type?.kind === "name" && (type.name === name || (!type.name.includes(".") && name.endsWith(`.${type.name}`)));
}

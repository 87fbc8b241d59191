// One name for each type of the standard library that has several.

import { BUILTINS, meaningsOf } from "../../judge/types/names.js";

/** What `typing` has that can stand in an annotation or as a decorator, and so may be printed without its module. */
export const TYPING_NAMES: ReadonlySet<string> = new Set(
  `AbstractSet Annotated Any AnyStr AsyncContextManager AsyncGenerator AsyncIterable AsyncIterator Awaitable BinaryIO
  Buffer Callable ChainMap ClassVar Collection Concatenate Container ContextManager Coroutine Counter DefaultDict Deque
  Dict Final FrozenSet Generator Generic Hashable IO ItemsView Iterable Iterator KeysView List Literal LiteralString
  Mapping MappingView Match MutableMapping MutableSequence MutableSet NamedTuple Never NewType NoReturn NotRequired
  Optional OrderedDict ParamSpec Pattern Protocol ReadOnly Required Reversible Self Sequence Set Sized SupportsAbs
  SupportsBytes SupportsComplex SupportsFloat SupportsIndex SupportsInt SupportsRound Text TextIO Tuple Type TypeAlias
  TypeAliasType TypeGuard TypeIs TypeVar TypeVarTuple TypedDict Union Unpack ValuesView dataclass_transform final
  no_type_check overload override runtime_checkable type_check_only`.split(/\s+/),
);

const OTHER_NAMES: Readonly<Record<string, string>> = {
  "typing.Text": "builtins.str",
  "builtins.IOError": "builtins.OSError",
  "builtins.EnvironmentError": "builtins.OSError",
  "_typeshed.Incomplete": "typing.Any",
  "_typeshed.Self": "typing.Self",
  "types.NoneType": "None",
  "types.CoroutineType": "typing.Coroutine",
  "warnings.deprecated": "typing.deprecated",
};

/** The usual name for a dotted name from outside the library. All of `typing`'s own stand under `typing`. */
export function standardName(dotted: string): string {
  const [meaning = dotted] = meaningsOf(dotted, {});
  const name = meaning.includes(".") ? meaning : `typing.${meaning}`;
  return OTHER_NAMES[name] ?? name;
}

export function builtinNamed(name: string): string | undefined {
  return BUILTINS.has(name) || `builtins.${name}` in OTHER_NAMES ? standardName(`builtins.${name}`) : undefined;
}

/** The type arguments that a generic class of the standard library has if they are left out. */
export function defaultArguments(name: string): readonly string[] {
  const [any, none] = ["typing.Any", "None"];
  const lists: readonly (readonly [RegExp, readonly string[]])[] = [
    [
      /^builtins\.(?:list|set|frozenset|type)$|^collections\.(?:deque|Counter)$|^re\.(?:Pattern|Match)$|^os\.PathLike$/,
      [any],
    ],
    [
      /^typing\.(?:(?:Async)?Itera(?:ble|tor)|(?:Mutable)?Sequence|Collection|Container|AbstractSet|MutableSet|Awaitable|IO)$/,
      [any],
    ],
    [/^builtins\.dict$|^collections\.(?:defaultdict|OrderedDict|ChainMap)$|^typing\.(?:Mutable)?Mapping$/, [any, any]],
    [/^typing\.Coroutine$/, [any, any, any]],
    [/^typing\.Generator$|^contextlib\._GeneratorContextManager$/, [any, none, none]],
    [/^typing\.AsyncGenerator$|^contextlib\._AsyncGeneratorContextManager$/, [any, none]],
  ];
  return lists.find(([pattern]) => pattern.test(name))?.[1] ?? [];
}

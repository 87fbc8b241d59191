// A first run on a manual can have hundreds of failures. The terminal shows each message once, on about two screens.

import { visible } from "../../checker/drawing/visible.js";
import { groupBy, unique } from "../collections/collections.js";
import { plural } from "../text/spelling.js";
import { type Finding, locationOf } from "./findings.js";
import { isPlaceholder, isSyntaxError, missingNamesIn } from "./pages.js";
import type { ReporterOptions } from "./report.js";
import { drawFinding, drawSection } from "./sections.js";
import { colorsFor, indent } from "./style.js";

/** Up to this many failures are all shown with their code. */
const FEW = 8;
/** How many other locations are listed for one message. */
const MAX_PLACES = 3;
/** A longer message is cut where it is shown without its code. */
const MAX_MESSAGE = 110;

/** Failures that have one cause. */
interface Group {
  /** The name that is missing. Other groups are known by their message. */
  readonly name?: string;
  readonly findings: readonly Finding[];
}

/** How many groups of a section are shown with their code, and how many more get a line. */
interface Room {
  readonly frames: number;
  readonly lines: number;
}

function byMessage(findings: readonly Finding[]): Group[] {
  return [...groupBy(findings, ({ failure }) => failure.message).values()].map((own) => ({ findings: own }));
}

/** Whether the mistakes in pages are too many, or too alike, to be listed page by page. */
export function needsDigest(mistakes: readonly Finding[]): boolean {
  return mistakes.length > FEW || byMessage(mistakes).length < mistakes.length;
}

function placesOf(places: readonly string[]): string {
  const more = places.length > MAX_PLACES ? ` and ${places.length - MAX_PLACES} more` : "";
  return visible(places.slice(0, MAX_PLACES).join(", ") + more);
}

function drawGroup(
  { name, findings }: Group,
  withFrame: boolean,
  everyone: string,
  { color }: ReporterOptions,
): string {
  const [colors, first] = [colorsFor(color), findings[0] as Finding];
  const [place = "", ...others] = unique(findings.map(locationOf));
  const count = plural(others.length + 1, "place");
  const head = name === undefined ? undefined : `${colors.bold(`\`${visible(name)}\``)} in ${count}`;
  if (withFrame) {
    const also = others.length > 0 ? `\n${head ? "Also at" : `In ${count}, also at`} ${placesOf(others)}` : "";
    return `${head ? `${head}\n${indent(drawFinding(first, first.who, colors) + also)}` : drawFinding(first, everyone, colors) + also}\n`;
  }
  const message = first.failure.message.replace(/^unexpected |\n.*/gs, "");
  const short = visible(message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE)}…` : message);
  return head
    ? `${head}: ${placesOf([place, ...others])}`
    : `${colors.cyan(visible(place))}  ${short}${others.length > 0 ? ` (${count})` : ""}`;
}

function drawGroups(
  title: string,
  groups: readonly Group[],
  { frames, lines }: Room,
  options: ReporterOptions,
): string[] {
  const checkers = unique(groups.flatMap(({ findings }) => findings.map(({ who }) => who)));
  const everyone = checkers.length === 1 ? (checkers[0] ?? "") : "";
  const rows = groups.slice(0, frames + lines).map((group, at) => drawGroup(group, at < frames, everyone, options));
  const rest = groups.length > rows.length ? [`… and ${groups.length - rows.length} more`] : [];
  const count =
    groups[0]?.name === undefined
      ? unique(groups.flatMap(({ findings }) => findings.map(locationOf))).length
      : groups.length;
  return groups.length === 0
    ? []
    : [drawSection(title, `(${count})`, [...rows, ...rest].join("\n").trimEnd(), options)];
}

/** `missing` are the failures that are often intended, such as undefined names. They come last, and get less room. */
export function drawDigest(
  mistakes: readonly Finding[],
  missing: readonly Finding[],
  options: ReporterOptions,
): string[] {
  const isShort = !options.verbose && mistakes.length + missing.length > FEW;
  const room = (frames: number, lines: number): Room => (isShort ? { frames, lines } : { frames: Infinity, lines: 0 });
  const named = (kind: string): Group[] => missingNamesIn(missing).filter((one) => one.kind === kind);
  const sections = [
    ...drawGroups("Errors in examples", byMessage(mistakes), room(4, 12), options),
    ...drawGroups("Examples that are not valid Python", byMessage(missing.filter(isSyntaxError)), room(1, 3), options),
    ...drawGroups(
      "Calls with `...` in place of arguments",
      byMessage(missing.filter(isPlaceholder)),
      room(1, 2),
      options,
    ),
    ...drawGroups("Undefined names", named("name"), room(1, 5), options),
    ...drawGroups("Modules that were not found", named("module"), room(1, 5), options),
  ];
  const advice =
    "To see each failure, add --verbose or --reporter concise. To accept them for now, add --update-baseline.\n\n";
  return isShort || mistakes.length > 0 ? [...sections, advice] : sections;
}

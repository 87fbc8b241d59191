// Asks a checker's server about a spot, and turns its answer into one about the document.

import type { Hover, Location, LocationLink, SignatureHelp, SignatureInformation } from "vscode-languageserver/node";
import { fenceAt } from "../../suite/files.js";
import { rangeFromFile } from "../positions.js";
import type { Places } from "./places.js";
import type { Server } from "./servers.js";
import type { Spot } from "./spot.js";

export interface Question {
  readonly spot: Spot;
  readonly server: Server;
  readonly places: Places;
}

export function ask<Result>(
  { spot, server: { assistant } }: Question,
  method: string,
  more: object = {},
): Promise<Result | null> {
  return assistant.request(method, {
    textDocument: { uri: assistant.uri(spot.path) },
    position: spot.position,
    ...more,
  });
}

export async function hover(question: Question): Promise<Hover | null> {
  const { spot, places } = question;
  const answer = await ask<Hover>(question, "textDocument/hover");
  if (!answer) return null;
  const range = answer.range && rangeFromFile(spot.item.suite, spot.source, answer.range);
  return { contents: places.texts(answer.contents), range: range ?? undefined };
}

/** A parameter may be given by its offsets in the label, which move when a name in the label is replaced. */
function shownSignature(signature: SignatureInformation, places: Places): SignatureInformation {
  const moved = (offset: number): number => places.text(signature.label.slice(0, offset)).length;
  const parameters = signature.parameters?.map(({ label, ...rest }) => ({
    ...places.texts(rest),
    label: typeof label === "string" ? places.text(label) : ([moved(label[0]), moved(label[1])] as [number, number]),
  }));
  return { ...places.texts(signature), parameters };
}

export async function signatureHelp(question: Question): Promise<SignatureHelp | null> {
  const answer = await ask<SignatureHelp>(question, "textDocument/signatureHelp");
  return answer && { ...answer, signatures: answer.signatures.map((one) => shownSignature(one, question.places)) };
}

/** A name goes from one example of a page to the next through lines that mdtest adds, one or two for each step. */
const MAX_HOPS = 20;

async function definitionsAt(question: Question, more: object, hops: number): Promise<Location[]> {
  const { places } = question;
  const answer = await ask<Location | Location[] | LocationLink[]>(question, "textDocument/definition", more);
  const found: Location[] = [];
  for (const one of [answer ?? []].flat()) {
    const location = "targetUri" in one ? { uri: one.targetUri, range: one.targetSelectionRange } : one;
    const shown = places.locate(location);
    const source = places.sourceAt(location.uri);
    const { line } = location.range.start;
    if (shown) found.push(shown);
    else if (source && hops < MAX_HOPS && fenceAt(source, line + 1)?.hidden === "glue") {
      // Such a line is an import or an assignment, and ends in the name that it passes on.
      const position = { line, character: Math.max(0, (source.lines[line]?.length ?? 0) - 1) };
      found.push(...(await definitionsAt(question, { textDocument: { uri: location.uri }, position }, hops + 1)));
    }
  }
  return found;
}

export async function definition(question: Question): Promise<Location[]> {
  const found = await definitionsAt(question, {}, 0);
  return [...new Map(found.map((location) => [JSON.stringify(location), location])).values()];
}

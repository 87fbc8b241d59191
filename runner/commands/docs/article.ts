import path from "node:path";
import type { ElementContent } from "hast";
import { toHtml } from "hast-util-to-html";
import type { Code, Heading, Root } from "mdast";
import { type Handlers, type State, toHast } from "mdast-util-to-hast";
import { toString as plainText } from "mdast-util-to-string";
import type { CodeFence } from "../../suite/suite.js";
import { notesByLine } from "./annotations.js";
import type { CodeDrawer } from "./code.js";
import { Html, html } from "./html.js";
import { type Page, type Site, urlOf } from "./model.js";
import { drawStatuses } from "./status.js";
import { treeOf } from "./tree.js";

export interface Article {
  readonly body: Html;
  /** Each section, under the line of its heading. */
  readonly sections: ReadonlyMap<number, { readonly id: string; readonly title: string; readonly text: string }>;
}

function sectionsOf(tree: Root): Article["sections"] {
  const sections = new Map<number, { id: string; title: string; text: string }>();
  const taken = new Map<string, number>();
  let current: { text: string } | undefined;
  for (const node of tree.children) {
    if (node.type !== "heading") {
      if (current && node.type !== "html") current.text += ` ${plainText(node)}`;
      continue;
    }
    const title = plainText(node);
    // As on GitHub, so that links between suites keep working.
    const slug =
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N}_ -]/gu, "")
        .replaceAll(" ", "-") || "section";
    const count = taken.get(slug) ?? 0;
    taken.set(slug, count + 1);
    const section = { id: count === 0 ? slug : `${slug}-${count}`, title, text: "" };
    sections.set(node.position?.start.line ?? 0, section);
    current = section;
  }
  return sections;
}

/** Where a link in a suite leads on the site. A link that could run code, or that would dangle, leads nowhere. */
function linkTarget(url: string, page: Page, site: Site): string | undefined {
  if (/^(https?:\/\/|mailto:|#)/i.test(url)) return url;
  const [file = "", fragment] = url.split("#");
  const source = path.posix.join(path.posix.dirname(page.source), file);
  const target = [...site.pages, site.introduction ?? []]
    .flat()
    .find((other) => other.source === source || urlOf(other.source) === source);
  return (
    target && urlOf(path.posix.relative(path.posix.dirname(page.href), target.href)) + (fragment ? `#${fragment}` : "")
  );
}

function captionOf(node: Code, fence: CodeFence | undefined, labelled: boolean): string {
  const only = /only=(\S+)/.exec(node.meta ?? "")?.[1]?.replaceAll(",", ", ");
  const parts = [
    labelled ? undefined : fence?.label,
    node.data?.caption,
    node.lang === "snapshot" ? "Output" : node.lang === "toml" && !fence ? "Configuration" : undefined,
    fence && fence.stage > 1 ? `${fence.deleted ? "deleted at " : ""}stage ${fence.stage}` : undefined,
    only && `for ${only}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** A suite's prose and code. All markup comes from here: HTML in the suite is shown as text. */
export function articleOf(page: Page, site: Site, drawCode: CodeDrawer): Article {
  const { tests } = page.suite;
  const notes = notesByLine(page);
  const tree = treeOf(page.suite, (line) => Boolean(notes.get(line)?.remarks.length));
  // The overview below the introduction replaces its list of chapters.
  if (page === site.introduction)
    tree.children = tree.children.filter((node, at) => node.type !== "list" && (at > 0 || node.type !== "heading"));
  const sections = sectionsOf(tree);
  const fences = new Map(
    tests.flatMap((test) => test.fences.filter(({ origins }) => !origins)).map((fence) => [fence.line, fence]),
  );
  const results = new Map(page.tests.map((own) => [own.test.line, own]));
  const raw = ({ markup }: Html): ElementContent => ({ type: "raw", value: markup });
  const inner = (state: State, node: Parameters<State["all"]>[0]): Html => new Html(toHtml(state.all(node)));
  const link = (
    state: State,
    node: Parameters<State["all"]>[0] & { url?: string; identifier?: string; alt?: string },
  ): ElementContent[] => {
    const url = node.url ?? state.definitionById.get(node.identifier?.toUpperCase() ?? "")?.url ?? "";
    const href = linkTarget(url, page, site);
    // An image would need the network, so it becomes a link to itself.
    const children: ElementContent[] =
      "children" in node ? state.all(node) : [{ type: "text", value: node.alt || "image" }];
    return href === undefined
      ? children
      : [{ type: "element", tagName: "a", properties: { href, rel: ["noreferrer"] }, children }];
  };
  const handlers: Handlers = {
    link,
    linkReference: link,
    image: link,
    imageReference: link,
    html: (_, node) => ({ type: "text", value: node.value.replace(/<!--.*?(?:-->|$)/gs, "") }),
    heading(state, node: Heading) {
      const line = node.position?.start.line ?? 0;
      const [id, own] = [sections.get(line)?.id, results.get(line)];
      const anchor = id !== undefined && html`<a class="anchor" href="#${id}" aria-label="Link to this section">#</a>`;
      return raw(
        html`<h${node.depth}${id !== undefined && html` id="${id}"`}>${inner(state, node)}${anchor}</h${node.depth}>${own && drawStatuses(own, site)}`,
      );
    },
    code(_, node: Code) {
      const line = node.position?.start.line ?? 0;
      const fence = fences.get(line);
      const caption = captionOf(node, fence, !node.meta?.includes("title="));
      const code = drawCode(
        fence?.lines ?? node.value.split("\n"),
        fence?.language ?? node.lang ?? "",
        line + 1,
        notes,
      );
      const copy =
        node.lang !== "snapshot" && html`<button class="copy" type="button" aria-live="polite">Copy</button>`;
      return raw(html`<figure>${caption !== "" && html`<figcaption>${caption}</figcaption>`}${code}${copy}</figure>`);
    },
  };
  const body = toHtml(toHast(tree, { handlers }), { allowDangerousHtml: true });
  const untitled = sections.has(1) ? undefined : results.get(1);
  return { body: html`${untitled && drawStatuses(untitled, site)}${new Html(body)}`, sections };
}

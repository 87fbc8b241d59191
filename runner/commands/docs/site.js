// The site's script. It is loaded in the head, so that the theme is set before the first paint.
(() => {
  const root = document.documentElement;
  const MAX_FOUND = 12;

  /** @type {(key: string) => string | null} */
  const recall = (key) => {
    try {
      return localStorage.getItem(`mdtest-${key}`);
    } catch {
      return null;
    }
  };

  /** @type {(key: string, value: string) => void} */
  const keep = (key, value) => {
    try {
      localStorage.setItem(`mdtest-${key}`, value);
    } catch {
      // Some browsers give a page on disk no storage. The choice then lasts for this page.
    }
  };

  /** @type {(id: string) => HTMLElement} */
  const byId = (id) => document.getElementById(`site-${id}`);

  /** @type {() => void} */
  const setUpTheme = () => {
    byId("theme").addEventListener("click", () => {
      const dark = root.dataset.theme
        ? root.dataset.theme === "dark"
        : matchMedia("(prefers-color-scheme: dark)").matches;
      root.dataset.theme = dark ? "light" : "dark";
      keep("theme", root.dataset.theme);
    });
  };

  /** @type {() => void} */
  const setUpSwitch = () => {
    const inputs = [...document.querySelectorAll("input[name=checker]")];
    const show = (input) => {
      input.checked = true;
      for (const element of document.querySelectorAll("[data-for]")) {
        element.classList.toggle("shown", element.dataset.for.split(" ").includes(input.value));
      }
      root.classList.add("chosen");
    };
    for (const input of inputs) {
      if (input.value === recall("checker")) show(input);
      input.addEventListener("change", () => {
        keep("checker", input.value);
        show(input);
      });
    }
  };

  /** @type {(query: string) => HTMLElement[]} */
  const search = (query) => {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const inTitle = ({ title }) => words.filter((word) => title.toLowerCase().includes(word)).length;
    const matches = (globalThis.mdtestSections ?? []).filter(({ page, title, text }) =>
      words.every((word) => `${page} ${title}`.toLowerCase().includes(word) || text.includes(word)),
    );
    const make = (tag, properties, ...children) => {
      const element = Object.assign(document.createElement(tag), properties);
      element.append(...children);
      return element;
    };
    const items = matches
      .sort((a, b) => inTitle(b) - inTitle(a))
      .slice(0, MAX_FOUND)
      .map(({ url, page, title }) =>
        make("li", {}, make("a", { href: root.dataset.root + url }, title, make("small", {}, page))),
      );
    return items.length > 0 ? items : [make("li", { className: "nothing" }, "Nothing found")];
  };

  /** @type {(event: KeyboardEvent, stops: HTMLElement[], step: number) => void} */
  const moveFocus = (event, stops, step) => {
    stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
    event.preventDefault();
  };

  /** @type {() => void} */
  const setUpSearch = () => {
    const [input, found] = [byId("search"), byId("found")];
    input.addEventListener("input", () => {
      found.hidden = input.value.trim() === "";
      found.replaceChildren(...search(input.value));
    });
    input.parentElement.addEventListener("keydown", (event) => {
      const stops = [input, ...(found.hidden ? [] : found.querySelectorAll("a"))];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) moveFocus(event, stops, step);
      if (event.key === "Enter" && event.target === input) stops[1]?.click();
      if (event.key === "Escape") found.hidden = true;
    });
    document.addEventListener("click", (event) => {
      if (event.target !== input) found.hidden = true;
    });
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target === input) return;
      event.preventDefault();
      input.focus();
    });
  };

  /** @type {() => void} */
  const setUpFilters = () => {
    const [checker, status] = [byId("checker"), byId("status")];
    const apply = () => {
      const isShown = ({ dataset }) => checker.value === "" || dataset.column === checker.value;
      for (const cell of document.querySelectorAll("[data-column]")) cell.hidden = !isShown(cell);
      const fits = (cell) => isShown(cell) && [cell.dataset.status, ""].includes(status.value);
      for (const row of document.querySelectorAll("tr.test")) row.hidden = ![...row.querySelectorAll("td")].some(fits);
      const countIn = (part) => part.querySelectorAll("tr.test:not([hidden])").length;
      for (const part of document.querySelectorAll(".chapter, .chapter tbody")) part.hidden = countIn(part) === 0;
      const count = countIn(document);
      byId("count").value = status.value === "" ? "" : `${count} ${count === 1 ? "test" : "tests"}`;
    };
    checker?.addEventListener("change", apply);
    status?.addEventListener("change", () => {
      apply();
      for (const chapter of document.querySelectorAll(".chapter")) chapter.open = status.value !== "";
    });
    // A browser restores the choices when the reader comes back.
    if (checker) window.addEventListener("pageshow", apply);
  };

  /** @type {(event: MouseEvent) => Promise<void>} */
  const copyCode = async ({ target }) => {
    const lines = [...target.closest("figure").querySelectorAll(".text")].map((line) => line.textContent);
    const isCopied = await navigator.clipboard?.writeText(lines.join("")).then(
      () => true,
      () => false,
    );
    target.textContent = isCopied ? "Copied" : "Cannot copy";
    setTimeout(() => {
      target.textContent = "Copy";
    }, 1500);
  };

  if (recall("theme")) root.dataset.theme = recall("theme");
  document.addEventListener("DOMContentLoaded", () => {
    setUpTheme();
    setUpSwitch();
    setUpSearch();
    setUpFilters();
    for (const button of document.querySelectorAll(".copy")) button.addEventListener("click", copyCode);
    byId("menu-button").addEventListener("click", ({ target }) => {
      target.setAttribute("aria-expanded", byId("menu").classList.toggle("open"));
    });
  });
})();

import { compareVersions } from "../../checker/settings/versions.js";
import { compareText } from "../collections/collections.js";

/** What tells the runs of one test on one checker apart. */
export interface Axes {
  readonly pythonVersion?: string;
  readonly pythonPlatform?: string;
  readonly mode?: string;
}

/** Each axis, with the words for one of its values. */
const AXES: Readonly<Record<keyof Axes, (value: string) => string>> = {
  pythonVersion: (version) => `on Python ${version}`,
  pythonPlatform: (platform) => `on ${platform}`,
  mode: (mode) => `in ${mode} mode`,
};
const NAMES = Object.keys(AXES) as (keyof Axes)[];

export function axesKey(axes: Axes): string {
  return NAMES.map((name) => axes[name]).join(" ");
}

export function compareAxes(a: Axes, b: Axes): number {
  return compareVersions(a.pythonVersion ?? "0", b.pythonVersion ?? "0") || compareText(axesKey(a), axesKey(b));
}

/** The values in which a run differs from some of the others, such as `3.12`, and each in words: `on Python 3.12`. */
export function differingAxes(own: Axes, others: readonly Axes[]): { value: string; words: string }[] {
  return NAMES.flatMap((name) => {
    const value = own[name];
    return value !== undefined && others.some((other) => other[name] !== value)
      ? { value, words: AXES[name](value) }
      : [];
  });
}

import { splitSpecs } from "../config/checker-spec.js";
import type { ConfigOptions } from "../config/config.js";
import { SetupError } from "../errors/errors.js";

/** The two sides of a comparison, from the flags `-c` and `--config`. A flag that is given once applies to both. */
export function sidesOf(options: ConfigOptions, configs: readonly string[] = []): [ConfigOptions, ConfigOptions] {
  const specs = splitSpecs(options.checkers ?? []);
  if (Math.max(specs.length, configs.length) !== 2) {
    throw new SetupError(
      "give --against with an older version of your package, or exactly two things to compare: two checkers or versions (-c mypy -c ty), or two config files (--config A --config B)",
    );
  }
  const side = (index: number): ConfigOptions => ({
    ...options,
    checkers: specs.length === 0 ? undefined : [specs[index] ?? specs[0] ?? ""],
    config: configs[index] ?? configs[0],
  });
  return [side(0), side(1)];
}

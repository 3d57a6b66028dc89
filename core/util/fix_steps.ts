/** One instruction of a fix, with the lines to type or paste for it. */
export interface FixStep {
  text: string;
  commands: string[];
}

/** Merges the steps that have the same text, since many devices often share one fix. */
export function mergeSteps(steps: readonly FixStep[]): FixStep[] {
  return Array.from(Map.groupBy(steps, ({ text }) => text), ([text, alike]) => ({
    text,
    commands: [...new Set(alike.flatMap(({ commands }) => commands))],
  }));
}

/** The steps as lines of text, with the commands indented. */
export function linesOfSteps(steps: readonly FixStep[]): string[] {
  return steps.flatMap(({ text, commands }) => [text, ...commands.map((line) => `  ${line}`)]);
}

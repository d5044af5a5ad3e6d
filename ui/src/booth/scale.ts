import { clamp } from "../lib/format";

export interface Scale {
  min: number;
  max: number;
  /** The grade moves in steps of its last digit, and Page Up and Page Down take ten steps. */
  digits: number;
  /** The grades that have a line across the scale. */
  lines: number[];
  words: { at: number; text: string }[];
}

export function snap(scale: Scale, grade: number): number {
  return Number(clamp(grade, scale.min, scale.max).toFixed(scale.digits));
}

/** The grade after `key`, if that is a key of the scales. */
export function gradeAfter(key: string, scale: Scale, grade: number): number | undefined {
  const step = 10 ** -scale.digits;
  const target: Record<string, number> = {
    arrowup: grade + step,
    arrowdown: grade - step,
    pageup: grade + 10 * step,
    pagedown: grade - 10 * step,
    home: scale.min,
    end: scale.max,
  };
  return target[key] === undefined ? undefined : snap(scale, target[key]);
}

/** How far up the scale a grade lies, as a CSS length. */
export function heightOf(scale: Scale, grade: number): string {
  return `${(100 * (grade - scale.min)) / (scale.max - scale.min)}%`;
}

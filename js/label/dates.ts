// Calendar dates as `YYYY-MM-DD`. They have no time zone, and compare as strings.
import { checkObject } from '../check.js';
import { invalidArgument } from '../error.js';

export interface DateOptions {
  /** `YYYY-MM-DD`, or a `Date` whose local day counts. Default: the present day. */
  today?: string | Date | undefined;
}

const MS_A_DAY = 86_400_000;

export function daysInMonth(year: number, month: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
}

/** Undefined where the calendar has no such day. */
export function isoDate(year: number, month: number, day: number): string | undefined {
  if (!(day >= 1 && day <= daysInMonth(year, month))) return undefined;
  const pad = (part: number, length: number) => String(part).padStart(length, '0');
  return `${pad(year, 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

export function fromYyyymmdd(digits: string): string | undefined {
  const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)$/.exec(digits) ?? [];
  return isoDate(Number(year), Number(month), Number(day));
}

export const daysBetween = (from: string, to: string): number =>
  (Date.parse(to) - Date.parse(from)) / MS_A_DAY;

export function todayOf(options: DateOptions): string {
  checkObject('options', options);
  const { today = new Date() } = options;
  const date =
    today instanceof Date
      ? isoDate(today.getFullYear(), today.getMonth() + 1, today.getDate())
      : /^\d{4}-\d\d-\d\d$/.test(today) && fromYyyymmdd(String(today).replaceAll('-', ''));
  if (!date) throw invalidArgument('today', 'a valid Date or a date as YYYY-MM-DD', today);
  return date;
}

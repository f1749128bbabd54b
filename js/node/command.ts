// The `quietzone` command.
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { messageOf, QuietzoneError } from '../error.js';
import { type Format, formats } from '../formats.js';
import { checkOptions } from '../options.js';
import type { Barcode, DecodeOptions } from '../types.js';
import { decode } from './decode.js';
import { readStream } from './file.js';
import { escapeControls, jsonLine, textLines } from './output.js';

/** Exit codes, as grep's. The worst of any file is the command's. */
export const [FOUND, NONE_FOUND, FAILED] = [0, 1, 2];
const STANDARD_INPUT = '-';
const CLEAR_LINE = '\r\x1b[K';

const HELP = `Usage: quietzone [options] FILE...

Reads the barcodes in JPEG, PNG, WebP, AVIF, GIF, BMP and TIFF files.
With no FILE, or where FILE is -, reads standard input.

  --json          Print one line of JSON for each file
  --raw           Print each barcode's text alone, without file or format
  --formats A,B   Look for these formats only
  --charset NAME  The character set of text whose symbol names none
  --grade         Estimate print quality
  -h, --help      Print this
  -v, --version   Print the version

Formats:
${formats.join(' ').replace(/(.{1,76})(?: |$)/g, '  $1\n')}
Exit code: 0 if every file had a barcode, 1 if one had none, 2 if one failed.
`;

const FLAGS = {
  json: { type: 'boolean' },
  raw: { type: 'boolean' },
  formats: { type: 'string', multiple: true },
  charset: { type: 'string' },
  grade: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

interface Job {
  files: string[];
  options: DecodeOptions;
  style: 'text' | 'raw' | 'json';
}

/** A job, or the text to print in place of one. */
function parse(args: string[]): Job | string {
  const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  if (values.help) return HELP;
  if (values.version) return `${createRequire(import.meta.url)('../../../package.json').version}\n`;
  if (values.raw && (values.json || values.grade)) {
    throw new Error('--raw prints the text alone, so it cannot go with --json or --grade.');
  }
  if (positionals.length === 0 && process.stdin.isTTY) throw new Error('Name an image file.');
  const options = checkOptions({
    formats: values.formats?.flatMap((list) =>
      list.split(',').map((name) => name.trim() as Format),
    ),
    charset: values.charset,
    grade: values.grade,
  });
  const files = positionals.length > 0 ? positionals : [STANDARD_INPUT];
  return { files, options, style: values.json ? 'json' : values.raw ? 'raw' : 'text' };
}

function warn(message: string): void {
  process.stderr.write(`quietzone: ${escapeControls(message)}\n`);
}

async function decodeFile(file: string, options: DecodeOptions): Promise<Barcode[]> {
  if (file !== STANDARD_INPUT) return decode(file, options);
  return decode(await readStream(() => process.stdin, 'standard input'), options);
}

async function withProgress<T>(index: number, total: number, work: Promise<T>): Promise<T> {
  if (total === 1 || !process.stderr.isTTY) return work;
  process.stderr.write(`Reading ${index + 1} of ${total}`);
  return work.finally(() => process.stderr.write(CLEAR_LINE));
}

function printBarcodes(file: string, barcodes: Barcode[], { files, style }: Job): void {
  if (style === 'json') {
    process.stdout.write(jsonLine({ file, barcodes }));
    return;
  }
  if (barcodes.length === 0) warn(`${file}: no barcode found`);
  const prefix = files.length > 1 ? `${file}: ` : '';
  for (const barcode of barcodes) {
    for (const line of style === 'raw' ? [barcode.text] : textLines(barcode, prefix)) {
      process.stdout.write(`${process.stdout.isTTY ? escapeControls(line) : line}\n`);
    }
  }
}

function printFailure(file: string, error: unknown, { style }: Job): void {
  const message = messageOf(error);
  warn(`${file}: ${message}`);
  const code = error instanceof QuietzoneError ? error.code : undefined;
  if (style === 'json') process.stdout.write(jsonLine({ file, error: { code, message } }));
}

async function runJob(job: Job): Promise<number> {
  let status = FOUND;
  for (const [index, file] of job.files.entries()) {
    try {
      const barcodes = await withProgress(index, job.files.length, decodeFile(file, job.options));
      printBarcodes(file, barcodes, job);
      if (barcodes.length === 0) status = Math.max(status, NONE_FOUND);
    } catch (error) {
      printFailure(file, error, job);
      status = FAILED;
    }
  }
  return status;
}

/** Returns the exit code. */
export async function run(args: string[]): Promise<number> {
  let job: Job | string;
  try {
    job = parse(args);
  } catch (error) {
    warn(messageOf(error).replaceAll('\n', ' '));
    process.stderr.write('Run quietzone --help for the options.\n');
    return FAILED;
  }
  if (typeof job !== 'string') return runJob(job);
  process.stdout.write(job);
  return FOUND;
}

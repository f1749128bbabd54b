// Looks up Application Identifiers in the generated table.
import { type LinterName, ROWS } from './table.js';

export interface Component {
  /** Digits, GS1's 82 characters, its 39 characters, or base64url. */
  charset: 'N' | 'X' | 'Y' | 'Z';
  least: number;
  most: number;
  optional: boolean;
  linters: LinterName[];
}

export interface Definition {
  title: string;
  components: Component[];
  /** No separator need follow the value. */
  predefinedLength: boolean;
  /** Each is a list of alternatives such as `01+21` or `31nn`, of which one must be present. */
  requires: string[][];
  excludes: string[];
  /** May stand in a Digital Link's query. */
  linkAttribute: boolean;
  /** For a Digital Link's primary key, the sequences of AIs that may follow it in the path. */
  linkQualifiers: string[][] | undefined;
}

function readComponent(word: string): Component {
  const [type = '', ...linters] = word.split(',');
  const most = Number(type.replace(/\D/g, ''));
  return {
    charset: type.replace(/[^A-Z]/g, '') as Component['charset'],
    least: type.includes('..') ? 1 : most,
    most,
    optional: type.startsWith('['),
    linters: linters as LinterName[],
  };
}

function readRow(row: string): [string, Definition][] {
  const [ais = '', flags = '', components = '', attributes = '', title = ''] = row.split(';');
  const valuesOf = (key: string) =>
    attributes
      .split(' ')
      .filter((attribute) => attribute.startsWith(key))
      .map((attribute) => attribute.slice(key.length + 1));
  const definition: Definition = {
    title,
    components: components.split(' ').map(readComponent),
    predefinedLength: flags.includes('*'),
    requires: valuesOf('req').map((list) => list.split(',')),
    excludes: valuesOf('ex').flatMap((list) => list.split(',')),
    linkAttribute: flags.includes('?'),
    linkQualifiers: valuesOf('dlpkey')[0]
      ?.split('|')
      .map((sequence) => sequence.split(',')),
  };
  const [first = '', last = first] = ais.split('-');
  return Array.from({ length: Number(last) - Number(first) + 1 }, (_, i) => [
    String(Number(first) + i).padStart(first.length, '0'),
    definition,
  ]);
}

let definitions: Map<string, Definition> | undefined;

export function definitionOf(ai: string): Definition | undefined {
  definitions ??= new Map(ROWS.split('\n').flatMap(readRow));
  return definitions.get(ai);
}

/** The AI that the text starts with. No AI is the start of another. */
export function leadingAi(text: string): string | undefined {
  return [2, 3, 4].map((length) => text.slice(0, length)).find(definitionOf);
}

export const longestValue = ({ components }: Definition): number =>
  components.reduce((total, { most }) => total + most, 0);

/** Such as `(01) GTIN`, for messages. */
export const nameOfAi = (ai: string): string => `(${ai}) ${definitionOf(ai)?.title ?? ''}`.trim();

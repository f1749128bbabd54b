// Decides which symbol each rule of a spec is about.

export interface Candidates {
  optional: boolean;
  /** For each symbol, how many of the rule's checks it fails; Infinity for the wrong format. */
  faults: number[];
}

/**
 * For each rule, the index of its symbol, or undefined. As many rules as can be get a faultless
 * symbol, so the order of rules and symbols never fails a good label. Each other rule gets the
 * nearest symbol that is left, so that its checks can say what is wrong.
 */
export function assign(rules: Candidates[]): (number | undefined)[] {
  const owners = new Map<number, Candidates>();

  // An augmenting path: a rule may take a symbol whose owner can move to another.
  const claim = (rule: Candidates, tried: Set<number>): boolean =>
    rule.faults.some((faults, symbol) => {
      if (faults > 0 || tried.has(symbol)) return false;
      const owner = owners.get(symbol);
      if (owner && !claim(owner, tried.add(symbol))) return false;
      owners.set(symbol, rule);
      return true;
    });

  const requiredFirst = (a: Candidates, b: Candidates) => Number(a.optional) - Number(b.optional);
  const unmet = [...rules].sort(requiredFirst).filter((rule) => !claim(rule, new Set()));
  const nearestFirst = unmet
    .flatMap((rule) => rule.faults.map((faults, symbol) => ({ rule, symbol, faults })))
    .filter(({ faults }) => faults < Infinity)
    .sort((a, b) => requiredFirst(a.rule, b.rule) || a.faults - b.faults);
  for (const { rule, symbol } of nearestFirst) {
    if (!owners.has(symbol) && ![...owners.values()].includes(rule)) owners.set(symbol, rule);
  }
  return rules.map((rule) => [...owners].find(([, owner]) => owner === rule)?.[0]);
}

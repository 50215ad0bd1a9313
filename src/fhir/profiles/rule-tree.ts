import type { ElementRule, Profile } from './profile';

export interface RuleNode {
  /** The JSON member's name; for a choice of types, the start of it. */
  name: string;
  /** The member that holds a primitive's extensions. Made once, since that is slow. */
  twinName: string;
  isChoice: boolean;
  /** The profile's name and the element's id, as rules are quoted. */
  label: string;
  rule: ElementRule;
  children: RuleNode[];
  slices: RuleNode[];
}

const trees = new WeakMap<Profile, RuleNode>();

/** A differential names only what it constrains; the elements in between get nodes without rules. */
export function ruleTree(profile: Profile): RuleNode {
  let root = trees.get(profile);
  if (root) return root;
  root = newNode(profile.type, `${profile.name}: ${profile.type}`);
  for (const [id, rule] of Object.entries(profile.elements)) {
    const node = id.split('.').filter(Boolean).reduce(descend, root);
    node.rule = { ...node.rule, ...rule };
  }
  trees.set(profile, root);
  return root;
}

function descend(parent: RuleNode, step: string): RuleNode {
  const [name = '', slice] = step.split(':');
  // A slice of a choice, such as value[x]:valueQuantity, is simply the member of that name.
  if (slice !== undefined && name.endsWith('[x]') && slice.startsWith(name.slice(0, -3)))
    return descend(parent, slice);
  const child = nodeIn(parent.children, name, `${parent.label}.${name}`);
  return slice === undefined ? child : nodeIn(child.slices, name, `${child.label}:${slice}`);
}

function nodeIn(nodes: RuleNode[], name: string, label: string): RuleNode {
  let node = nodes.find((candidate) => candidate.label === label);
  if (!node) nodes.push((node = newNode(name, label)));
  return node;
}

function newNode(name: string, label: string): RuleNode {
  const isChoice = name.endsWith('[x]');
  return {
    name: isChoice ? name.slice(0, -3) : name,
    twinName: `_${name}`,
    isChoice,
    label,
    rule: {},
    children: [],
    slices: [],
  };
}

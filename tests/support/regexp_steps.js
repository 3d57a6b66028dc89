// Counts the steps that a backtracking engine such as V8's takes for one `exec`. V8 does not
// report them, so the expression is compiled for a small machine that does.

import { RegExpParser } from "@eslint-community/regexpp";

const { exec } = RegExp.prototype;
const programs = new Map();

/** Returns a function that tests one position, with V8 as the judge of what `source` matches. */
function tester(source, flags) {
  const sticky = new RegExp(source, flags.replace(/[dgy]/g, "") + "y");
  return (text, at) => {
    sticky.lastIndex = at;
    return exec.call(sticky, text) ? sticky.lastIndex - at : -1;
  };
}

/**
 * Compiles an expression to a graph of instructions, each with its `next`. Groups and loops keep
 * their positions and counts in numbered registers.
 */
function compile({ source, flags }) {
  const mode = { unicode: flags.includes("u"), unicodeSets: flags.includes("v") };
  const pattern = new RegExpParser().parsePattern(source, 0, source.length, mode);
  const registers = new Map();
  /** The first of the two registers of a group or a loop. */
  function registerOf(node) {
    if (!registers.has(node)) registers.set(node, registers.size * 2);
    return registers.get(node);
  }
  function sequence({ elements }, next, backward) {
    const lastFirst = backward ? elements : elements.toReversed();
    return lastFirst.reduce((after, node) => element(node, after, backward), next);
  }
  function choice({ alternatives }, next, backward) {
    return alternatives.map((alternative) => sequence(alternative, next, backward))
      .reduceRight((other, first) => ({ op: "fork", next: first, other }));
  }
  function element(node, next, backward) {
    switch (node.type) {
      case "Group":
        return choice(node, next, backward);
      case "CapturingGroup": {
        const register = registerOf(node);
        const end = { op: "mark", register: register + 1, next };
        return { op: "mark", register, next: choice(node, end, backward) };
      }
      case "Backreference":
        return { op: "again", register: registerOf([node.resolved].flat()[0]), next };
      case "Quantifier": {
        const { min, max, greedy } = node;
        const register = registerOf(node);
        const loop = { op: "loop", min, max, greedy, register, next };
        const body = element(node.element, { op: "count", min, register, next: loop }, backward);
        loop.body = { op: "mark", register: register + 1, next: body };
        return { op: "reset", register, next: loop };
      }
      case "Assertion": {
        if (!node.alternatives) return { op: "test", test: tester(node.raw, flags), next };
        const body = choice(node, { op: "match" }, node.kind === "lookbehind");
        return { op: "look", body, negate: node.negate, next };
      }
      default: {
        const source = backward ? `(?<=${node.raw})` : node.raw;
        return { op: "test", test: tester(source, flags), backward, next };
      }
    }
  }
  const isAnchored = !flags.includes("m") &&
    pattern.alternatives.every(({ elements }) => elements[0]?.kind === "start");
  return { start: choice(pattern, { op: "match" }, false), isAnchored };
}

/** Runs instructions from `step` at position `at`. Returns the end of the match, or -1. */
function run(step, at, state) {
  const { text, registers } = state;
  // Holds pairs: an instruction and a position to try next, or a register and its old value.
  const trail = [];
  function set(register, value) {
    trail.push(register, registers[register]);
    registers[register] = value;
  }
  while (++state.steps <= state.limit) {
    const { register } = step;
    let { next } = step;
    switch (step.op) {
      case "match":
        return at;
      case "test": {
        const length = step.test(text, at);
        if (length < 0) next = undefined;
        at += step.backward ? -1 : length;
        break;
      }
      case "fork":
        trail.push(step.other, at);
        break;
      case "mark":
        set(register, at);
        break;
      case "reset":
        set(register, 0);
        break;
      case "count":
        // An optional round that consumed nothing fails, or the loop would never end.
        if (registers[register] >= step.min && registers[register + 1] === at) next = undefined;
        else set(register, registers[register] + 1);
        break;
      case "loop":
        if (registers[register] < step.min) next = step.body;
        else if (registers[register] < step.max) {
          trail.push(step.greedy ? step.next : step.body, at);
          if (step.greedy) next = step.body;
        }
        break;
      case "look":
        if (run(step.body, at, state) >= 0 === step.negate) next = undefined;
        break;
      case "again":
        for (let index = registers[register]; index < registers[register + 1] && next; index++) {
          state.steps++;
          if (text[index] !== text[at++]) next = undefined;
        }
    }
    while (!next) {
      if (trail.length === 0) return -1;
      const value = trail.pop();
      const target = trail.pop();
      if (typeof target === "number") registers[target] = value;
      else {
        next = target;
        at = value;
      }
    }
    step = next;
  }
  return -1;
}

/**
 * Matches as `regexp.exec(text)` would, and leaves `regexp` unchanged. Returns the `steps` taken
 * and the `end` of the match, which is -1 without one. Gives up once `steps` exceeds `limit`.
 */
export function regExpSteps(regexp, text, limit = Infinity) {
  const key = `${regexp.flags}/${regexp.source}`;
  if (!programs.has(key)) programs.set(key, compile(regexp));
  const { start, isAnchored } = programs.get(key);
  const first = regexp.global || regexp.sticky ? regexp.lastIndex : 0;
  const last = regexp.sticky || isAnchored ? Math.min(first, text.length) : text.length;
  const state = { text, registers: [], steps: 0, limit };
  let end = -1;
  for (let at = first; at <= last && end < 0 && state.steps <= limit; at++) {
    end = run(start, at, state);
  }
  return { steps: state.steps, end };
}

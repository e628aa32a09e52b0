import { beforeAll, describe, expect, test } from 'vitest';
import { needTools } from '../support/tools.js';
import { toolchainProject } from './project.js';
import { PROOFS, prove } from './proofs.js';

// The C++ runtime is the dearest part, and is the same code for every Linux target.
const CASES = {
  'armv7l-linux-musleabi': ['maths', 'arithmetic', 'system', 'threads', 'c++'],
  'x86_64-linux-musl': ['maths', 'arithmetic', 'system', 'threads'],
  'x86_64-linux-gnu': Object.keys(PROOFS).filter((name) => name !== 'c++'),
  'x86_64-windows-gnu': ['maths', 'arithmetic', 'system', 'threads', 'c++'],
  'wasm32-wasi': ['maths', 'arithmetic', 'system'],
  'x86_64-linux-gnu.2.17': ['system', 'threads', 'shared'],
};

describe.each(Object.entries(CASES))('%s', (target, names) => {
  let project;
  beforeAll(async () => {
    project = await toolchainProject(target);
  });

  test.for(names)('%s', async (name, context) => {
    needTools(context, target.includes('windows') ? 'wine' : 'qemu-arm');
    expect(await prove(project, target, name)).toBe('runs');
  });
});

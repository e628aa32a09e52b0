import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { needTools } from '../support/tools.js';
import { acrossChanges, chainProject, example, FOLLOWED, PATHS, PIXEL } from './projects.js';

const GO = { GOCACHE: folderWith({}, 'go-cache'), GOPROXY: 'off', GOFLAGS: '-buildvcs=false' };

const FILES = {
  'go.mod': 'module app\n\ngo 1.19\n',
  'app/main.go': `package main

// #include <base.h>
// #include <top.h>
import "C"

func main() { print("header ", C.BASE, ", archive ", C.top()) }
`,
};

test('the example builds, and runs on an ARM with no FPU', async (context) => {
  needTools(context, 'go', 'qemu-arm');
  const made = await example('go', GO);
  expect(await made.sh('tspkg run -- go build; qemu-arm -cpu cortex-a7,vfp=off,neon=off ./pixel')).toMatch(PIXEL);
});

test.for(PATHS)("with %s, Go's cache does not outlive a change", async ([, options], context) => {
  needTools(context, 'go', 'qemu-arm');
  const { env, ...rest } = options();
  const made = await chainProject(FILES, { ...rest, env: { ...env, ...GO } });
  expect(await acrossChanges(made, 'tspkg run -- go run ./app 2>&1')).toEqual(FOLLOWED);
});

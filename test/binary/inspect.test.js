import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { archiveMembers } from '../../src/binary/archive.ts';
import { inspectBinary } from '../../src/binary/inspect.ts';
import { misfit } from '../../src/binary/misfit.ts';
import { parseTarget } from '../../src/model/target/target.ts';
import { folderWith } from '../support/folders.js';
import { tspkgOk } from '../support/run.js';

const TARGETS = ['armv7l-linux-musleabi', 'x86_64-linux-gnu', 'x86_64-windows-gnu', 'wasm32-wasi', 'aarch64-macos'];
const OBJECT = 'an-object-with-a-long-name.o';

test.for(TARGETS)('what is compiled for %s fits it and no other target, whole or damaged', async (name) => {
  const cwd = folderWith({ 'a.c': 'int main(void) { return 0; }\n' });
  await tspkgOk(['init', '--target', name], { cwd });
  const commands = `$CC -c a.c -o ${OBJECT} && cp ${OBJECT} b.o && $AR rc a.a ${OBJECT} b.o && $CC b.o -o a.exe`;
  await tspkgOk(['run', '--', 'sh', '-c', commands], { cwd });
  const [archive, object, program] = ['a.a', OBJECT, 'a.exe'].map((file) => readFileSync(join(cwd, file)));

  const members = archiveMembers(archive);
  expect(members.map((member) => member.name)).toEqual([OBJECT, 'b.o']);
  expect(members[1].bytes.subarray(0, object.length)).toEqual(object);
  expect(archiveMembers(archive.subarray(0, -9))).toBeUndefined();
  const infos = [object, program].map(inspectBinary);
  expect(infos.map(({ kind }) => kind)).toEqual(['object', 'program']);
  const others = [...TARGETS, 'armv7l-linux-musleabihf', 'x86_64-macos', 'i686-windows-gnu', 's390x-linux-musl'];
  for (const info of infos) expect(others.filter((other) => !misfit(info, parseTarget(other)))).toEqual([name]);

  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 8 });
  const neverThrows = fc.property(fc.constantFrom(archive, object), damage, fc.nat(), (original, changes, cut) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    for (const read of [inspectBinary, archiveMembers])
      for (const part of [bytes, bytes.subarray(0, cut % bytes.length)]) read(part);
  });
  fc.assert(neverThrows, { seed: 1, numRuns: 300 });
});

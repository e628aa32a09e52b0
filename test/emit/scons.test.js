import { expect, test } from 'vitest';
import { findTool, needTools } from '../support/tools.js';
import {
  acrossChanges,
  bareProject,
  chainProject,
  example,
  FOLLOWED,
  PIXEL,
  spacedStore,
  WINDOWS,
} from './projects.js';

test('the example builds, even by an SCons that PATH does not find', async (context) => {
  needTools(context, 'scons', 'qemu-arm');
  const script = `tspkg run -- ${findTool('scons')} >&2; tspkg check pixel >&2; tspkg exec ./pixel`;
  expect(await (await example('scons')).sh(script)).toMatch(PIXEL);
});

test('a build with a PATH and a site folder of its own follows each change', async (context) => {
  needTools(context, 'scons', 'qemu-arm');
  const files = {
    'site_scons/site_init.py': "NAME = 'app'\n",
    SConstruct: `env = Environment(ENV={'PATH': '/usr/bin:/bin'})
env.ParseConfig('pkg-config --cflags --libs top')
env.Program(NAME, 'app.c')\n`,
  };
  const made = await chainProject(files, { name: 'project', env: spacedStore() });
  expect(await acrossChanges(made, 'tspkg run -- scons >&2; tspkg exec ./app')).toEqual(FOLLOWED);
});

test('a program for Windows has its suffix, so a second build rests', async (context) => {
  needTools(context, 'scons');
  const made = await bareProject({ SConstruct: "Program('hello.c')\n" }, { targets: [WINDOWS] });
  const scons = 'tspkg run -- scons -Q --no-site-dir';
  expect(await made.sh(`${scons}; tspkg check hello.exe; ${scons}`)).toContain('is up to date');
});

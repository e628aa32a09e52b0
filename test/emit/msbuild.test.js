import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { needTools } from '../support/tools.js';
import { acrossChanges, chainProject, example, FOLLOWED, PATHS, PIXEL, WINDOWS } from './projects.js';

const OUT = `build/${WINDOWS}/Release`;
const XBUILD = 'xbuild /nologo app.proj';

function projectFile(body, targets = `<Import Project=".tspkg/${WINDOWS}/tspkg.targets"/>`) {
  return `<Project DefaultTargets="Build" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
<Import Project=".tspkg/${WINDOWS}/tspkg.props"/>
${body}
${targets}
</Project>`;
}

/** Wine starts no program whose path Windows would not allow. */
const ELSEWHERE = join(folderWith(), 'app.exe');
const RUN_APP = `cp ${OUT}/app.exe '${ELSEWHERE}'; tspkg exec '${ELSEWHERE}'`;

const windowsProject = (files, options) => chainProject(files, { targets: [WINDOWS], ...options });

test('the example builds and runs, and its item definitions name each library', async (context) => {
  needTools(context, 'xbuild', 'wine');
  const made = await example('msbuild');
  expect(await made.sh(`xbuild pixel.proj >&2; tspkg exec ${OUT}/pixel.exe`)).toMatch(PIXEL);

  const props = readFileSync(join(made.cwd, '.tspkg', WINDOWS, 'tspkg.props'), 'utf8');
  const lists = [...props.matchAll(/<(Additional\w+|PreprocessorDefinitions)>(.*)</g)];
  expect(lists).toHaveLength(6);
  for (const [, name, list] of lists) expect(list.split(';').at(-1)).toBe(`%(${name})`);
  const files = /<AdditionalDependencies>(.*);/.exec(props)[1].split(';');
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
  expect(files.join()).toMatch(/libpng16\.a,.*libz\.a,.*libmingwex\.a/);
});

test.for(PATHS)('with %s, the targets follow each change', async ([, options], context) => {
  needTools(context, 'xbuild', 'wine');
  const files = { 'app.proj': projectFile('<ItemGroup><ClCompile Include="app.c"/></ItemGroup>') };
  const made = await windowsProject(files, options());
  expect(await acrossChanges(made, `${XBUILD} >&2; ${RUN_APP}`)).toEqual(FOLLOWED);
});

test('the properties make a command line', async (context) => {
  needTools(context, 'xbuild', 'wine');
  const command = '$(TspkgCC) $(TspkgCFlags) app.c $(TspkgLdFlags) $(TspkgLibs) -o app.exe';
  const body = `<Target Name="Build"><Exec Command="${command}"/><Exec Command="$(TspkgExec) ./app.exe"/></Target>`;
  const made = await windowsProject({ 'app.proj': projectFile(body, '') }, PATHS[1][1]());
  expect(await made.sh(XBUILD)).toContain(FOLLOWED[0]);
});

test('each item gets its own settings, and only what has changed is built', async (context) => {
  needTools(context, 'xbuild', 'wine');
  const items = `<ItemGroup>
  <ClCompile Include="sub\\two words.c">
    <PreprocessorDefinitions>TEXT="a &amp; b";ONLY_HERE;%(PreprocessorDefinitions)</PreprocessorDefinitions>
    <AdditionalIncludeDirectories>my headers</AdditionalIncludeDirectories>
  </ClCompile>
  <ClCompile Include="main.c"/>
  <ClCompile Include="broken.c"><ExcludedFromBuild>true</ExcludedFromBuild></ClCompile>
  <ResourceCompile Include="app.rc"/>
</ItemGroup>`;
  const made = await windowsProject({
    'app.proj': projectFile(items),
    'sub/two words.c': '#include <mine.h>\nconst char *text = TEXT;\n',
    'my headers/mine.h': '',
    'broken.c': '#error excluded\n',
    'app.rc': 'STRINGTABLE { 1, "resource" }\n',
    'main.c': `#include <stdio.h>
#include <windows.h>
#ifdef ONLY_HERE
#error leaked
#endif
extern const char *text;
int main(void) { char found[20]; LoadStringA(0, 1, found, 20); printf("%s, %s", text, found); }
`,
  });
  const built = async (before = '', args = '') =>
    [...(await made.sh(`${before}\n${XBUILD} ${args}`)).matchAll(/Executing: .* -o '.*\/(.*)'/g)].map(
      ([, name]) => name,
    );
  const all = ['two words.c.o', 'main.c.o', 'app.rc.o', 'app.exe'];
  expect(await built()).toEqual(all);
  expect(await made.sh(RUN_APP)).toBe('a & b, resource');
  expect(await built()).toEqual([]);
  expect(await built('touch main.c')).toEqual(['main.c.o', 'app.exe']);
  expect(await built('touch "my headers/mine.h"')).toEqual(all);
  expect(await built('', '/p:TspkgCompileOptions=-Wall')).toEqual(all);
  expect(await made.sh(`${XBUILD} /t:Clean >&2; find build -name '*.o' -o -name '*.exe'`)).toBe('');
});

import { type Environment, onWindows, programPath, programPaths } from '../environment.ts';
import { flagsOf, includeFolder } from '../flags.ts';
import { commandLine } from '../launcher-text.ts';

const PROGRAMS = { TspkgCC: 'cc', TspkgCXX: 'c++', TspkgAR: 'ar', TspkgRC: 'windres' };

const EXTENSIONS: Readonly<Record<string, readonly [program: string, shared: string]>> = {
  windows: ['.exe', '.dll'],
  macos: ['', '.dylib'],
  wasi: ['.wasm', '.wasm'],
};

/** Names that GCC-minded `.pc` files link, and that on Windows are part of the C runtime or of ours. */
const IN_RUNTIME = ['m', 'pthread', 'winpthread', 'gcc', 'gcc_eh', 'mingw32', 'mingwex', 'ssp'];

/** tspkg.props: item definitions for a .vcxproj, and properties for a command line of one's own. */
export function tspkgProps(environment: Environment): string {
  const { root, target } = environment;
  const { cflags, ldflags, libs } = flagsOf(environment);
  const line = (words: readonly string[]) => commandLine(words, onWindows(environment));
  const [program, shared] = EXTENSIONS[target.os] ?? ['', '.so'];
  const statics = environment.libraries.flatMap(({ name, hasArchives }) => (hasArchives ? name : []));
  const dlls = environment.libraries.flatMap(({ shared = [] }) => shared.filter((file) => file.endsWith('.dll')));
  // A DLL holds its own runtime, and names the system's libraries itself.
  const imports = libs.flatMap((flag) => dependency(environment, flag));
  const needed =
    dlls.length > 0 && statics.length === 0
      ? imports.filter((file) => file.startsWith(root))
      : [...imports, ...environment.runtimeLibraries];
  const properties = {
    TspkgTarget: target.name,
    TspkgRoot: root,
    ...Object.fromEntries(programPaths(environment, PROGRAMS).map(([name, path]) => [name, line([path])])),
    TspkgExec: line([programPath(environment, `${target.name}-exec`)]),
    TspkgCFlags: line(cflags),
    TspkgLdFlags: line(ldflags),
    TspkgLibs: line(libs),
    TspkgProgramExtension: program,
    TspkgSharedExtension: shared,
    TspkgStaticLibraries: statics.join(' '),
  };
  const compile = {
    AdditionalIncludeDirectories: [`${root}/include`, ...cflags.flatMap((flag) => includeFolder(flag) ?? [])],
    PreprocessorDefinitions: valuesOf(cflags, '-D'),
  };
  const link = {
    AdditionalLibraryDirectories: [`${root}/lib`, ...valuesOf(ldflags, '-L')],
    AdditionalDependencies: needed,
  };
  return projectXml([
    '  <PropertyGroup>',
    ...Object.entries(properties).map(([name, value]) => `    <${name}>${msbuildText(value)}</${name}>`),
    '  </PropertyGroup>',
    '  <ItemDefinitionGroup>',
    ...definition('ClCompile', compile),
    ...definition('ResourceCompile', compile),
    ...definition('Link', link),
    '  </ItemDefinitionGroup>',
    ...(dlls.length > 0 ? copying(dlls.map((file) => `${root}/lib/${file}`)) : []),
  ]);
}

/** Windows seeks a program's DLLs beside it. Copies of the store's files would be read-only. */
function copying(dlls: readonly string[]): string[] {
  return [
    '  <ItemGroup>',
    ...dlls.map((file) => `    <TspkgDll Include="${msbuildText(file).replaceAll('"', '%22')}"/>`),
    '  </ItemGroup>',
    '  <Target Name="TspkgCopyDlls" AfterTargets="Build">',
    '    <Copy SourceFiles="@(TspkgDll)" DestinationFolder="$(OutDir)" SkipUnchangedFiles="true" OverwriteReadOnlyFiles="true"/>',
    '  </Target>',
  ];
}

export function projectXml(lines: readonly string[]): string {
  const open = '<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">';
  return ['<?xml version="1.0" encoding="utf-8"?>', open, ...lines, '</Project>', ''].join('\n');
}

/** Each list ends in what the project has inherited. */
function definition(item: string, lists: Readonly<Record<string, readonly string[]>>): string[] {
  const metadata = Object.entries(lists).map(([name, values]) => {
    const list = [...new Set(values.map(msbuildText)), `%(${name})`].join(';');
    return `      <${name}>${list}</${name}>`;
  });
  return [`    <${item}>`, ...metadata, `    </${item}>`];
}

/** link.exe takes files, and searches for none by `-l`. */
function dependency({ root, archives, target }: Environment, flag: string): string[] {
  if (!flag.startsWith('-')) return flag.startsWith(root) ? [flag] : [];
  const [name] = valuesOf([flag], '-l');
  if (!name) return [];
  const archive = [`lib${name}.a`, `${name}.lib`, name.replace(/^:/, '')].find((file) => archives.includes(file));
  if (archive) return [`${root}/lib/${archive}`];
  if (target.os !== 'windows') return [flag];
  return IN_RUNTIME.includes(name) ? [] : [`${name}.lib`];
}

function valuesOf(flags: readonly string[], option: string): string[] {
  return flags.filter((flag) => flag.startsWith(option)).map((flag) => flag.slice(option.length));
}

/** MSBuild's own escapes serve for XML's special characters too. */
export function msbuildText(text: string): string {
  return text.replace(/[%$@';?*&<>]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

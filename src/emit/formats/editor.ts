import type { Environment } from '../environment.ts';

/**
 * For a compile_commands.json that names the compiler and none of its flags, as bear's does. clangd 16 and later read
 * the first two files by themselves, since they lie beside the compiler. The last is for a project's `.clangd`.
 */
export function editorFiles({ clangFlags }: Environment): Record<string, string> {
  const config = clangFlags.map((flag) => `"${flag.replace(/["\\]/g, '\\$&')}"\n`).join('');
  return {
    'bin/clang.cfg': config,
    'bin/clang++.cfg': config,
    'clangd.yaml': `CompileFlags:\n  Add: ${JSON.stringify(clangFlags)}\n`,
  };
}

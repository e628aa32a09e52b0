import { stringify } from 'smol-toml';

export const HASH = `sha256:${'ab'.repeat(32)}`;

/** The text of a recipe.toml with one version, whose source is never fetched, unless `keys` says otherwise. */
export function recipeText(keys = {}, origins = [{ url: 'http://127.0.0.1/source.tar.gz', hash: HASH }]) {
  const base = { summary: 'A library', license: 'MIT', build: { style: 'make' } };
  return stringify({ ...base, versions: [{ version: '1.0', origins }], ...keys });
}

/** The files of a recipe whose source is a folder beside it, with one function: `int NAME(void)`. */
export function localLibrary(name, expression, keys = {}) {
  const build = {
    style: 'sources',
    sources: ['*.c'],
    library: name,
    install: { include: [`${name}.h`] },
    'pkg-config': { [name]: { libs: [`-l${name}`], requires: Object.keys(keys.dependencies ?? {}) } },
    ...keys.build,
  };
  const includes = Object.keys(keys.dependencies ?? {}).map((other) => `#include <${other}.h>\n`);
  return {
    [`recipes/${name}/recipe.toml`]: recipeText({ provides: { 'pkg-config': [name] }, ...keys, build }, [
      { folder: 'source' },
    ]),
    [`recipes/${name}/source/${name}.h`]: `int ${name}(void);\n`,
    [`recipes/${name}/source/${name}.c`]: `${includes.join('')}int ${name}(void) { return ${expression}; }\n`,
    [`recipes/${name}/source/LICENSE`]: `The terms of ${name}.\n`,
  };
}

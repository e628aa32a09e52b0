import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { sourceHashes } from '../fetch/origin.ts';
import { canonicalJson, sha256 } from '../text/canonical.ts';
import { decodeText } from '../text/decode.ts';
import { checkToml, parseToml } from '../text/toml.ts';
import type { Recipe } from './recipe.ts';
import { recipeSchema } from './schema.ts';

export function loadRecipe(name: string, folder: string): Recipe {
  const file = join(folder, 'recipe.toml');
  const data = checkToml(parseToml(decodeText(readFileSync(file), file).text, file), recipeSchema);
  const { kind = 'library', summary, homepage, license, cpe, aliases, provides, versions, ...shared } = data;
  const info = { name, kind, folder, summary, homepage, license, cpe, aliases, provides };
  return {
    ...info,
    versions: versions.map(({ version, revision = 0, origins, ...own }) => {
      const behaviour = { ...shared, ...own };
      const placed = origins.map((origin) =>
        origin.file ? { ...origin, file: resolve(folder, origin.file) } : origin,
      );
      const source = { title: `${name} ${version}`, origins: placed };
      const { targets: _targets, unsupported: _unsupported, ...decisive } = behaviour;
      const hash = sha256(canonicalJson({ name, version, revision, ...decisive, sources: sourceHashes(source) }));
      return { ...info, ...behaviour, version, revision, source, hash };
    }),
  };
}

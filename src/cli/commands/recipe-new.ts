import { relative } from 'node:path';
import { TspkgError } from '../../base/errors.ts';
import type { Command } from '../command.ts';

export default {
  summary: 'Create a recipe from a source archive, a URL or a folder',
  operands: 'SOURCE',
  description:
    "A recipe tells tspkg how to build a library. This writes recipe.toml and test.c into the project's recipes " +
    'folder, and adds that folder to tspkg.toml if needed. The name, the version and the build system are guessed ' +
    'from the source.',
  examples: ['tspkg recipe new vendor/libfoo-1.2.tar.gz', 'tspkg recipe new ../mylib --name mylib --version 0.1'],
  options: {
    name: { summary: 'Set the name of the library', value: 'NAME' },
    version: { summary: 'Set its version', value: 'VERSION' },
  },
  async run(call) {
    const [source, more] = call.operands;
    if (source === undefined || more !== undefined)
      throw new TspkgError('usage', 'name one archive, address or folder');
    const { newRecipe } = await import('../../author/new-recipe.ts');
    const { name, folder } = await newRecipe(source, {
      ...call.session,
      name: call.value('name'),
      version: call.value('version'),
    });
    call.tell(`wrote ${relative('.', folder)}: fill in recipe.toml and test.c, then run \`tspkg recipe test ${name}\``);
  },
} satisfies Command;

import { relative } from 'node:path';
import { TspkgError } from '../../base/errors.ts';
import { type Command, OFFLINE, TARGET } from '../command.ts';

export default {
  summary: 'Copy a generated or built-in recipe into the project, to edit it',
  operands: 'NAME',
  description:
    "NAME is a debian: library or a package of the catalogue. Its recipe is written into the project's recipes " +
    'folder, and is used from then on. The generated recipes that it depends on are written too.',
  examples: ['tspkg recipe eject debian:libmnl-dev', 'tspkg recipe eject sqlite'],
  options: { target: TARGET, offline: OFFLINE },
  async run(call) {
    const [name, more] = call.operands;
    if (name === undefined || more !== undefined) throw new TspkgError('usage', 'name one library');
    const { ejectRecipe } = await import('../../author/eject.ts');
    for (const folder of await ejectRecipe(name, { ...call.session, target: call.value('target') }))
      call.tell(`wrote ${relative('.', folder)}`);
  },
} satisfies Command;

import { storeHome } from '../../store/store.ts';
import type { Command } from '../command.ts';

export default {
  summary: 'Print the path of the store, where tspkg keeps all packages',
  description: 'All your projects share the store. Set TSPKG_HOME to use another folder.',
  examples: ['tspkg store path', 'du -sh "$(tspkg store path)"'],
  async run(call) {
    call.print(storeHome());
  },
} satisfies Command;

import { storeHome } from '../../store/store.ts';
import type { Command } from '../command.ts';

export default {
  summary: "Print the store's folder",
  async run(call) {
    call.print(storeHome());
  },
} satisfies Command;

import { TspkgError } from '../../errors.ts';
import { install } from '../../install/ensure.ts';
import { findProject } from '../../project/find.ts';
import { Store } from '../../store/store.ts';
import { type Damage, verifyStore } from '../../store/verify.ts';
import { type Command, OFFLINE } from '../command.ts';

export default {
  summary: 'Check every file in the store against its hash',
  description:
    '--repair takes out what is damaged and installs the project of this folder again. ' +
    'Other projects get back what they lack at their next command.',
  options: { repair: { summary: 'Mend what is damaged' }, offline: OFFLINE },
  async run(call) {
    const store = new Store();
    const { checked, damage } = await verifyStore(store, call.session.signal);
    if (damage.length === 0) return call.tell(`checked ${checked} entries: all are whole`);
    const details = damage.flatMap(describe);
    if (!call.flag('repair')) {
      const message = `the store has damage in ${damage.length} of its entries`;
      throw new TspkgError('damaged-store', message, { details, hint: 'run `tspkg store verify --repair`' });
    }
    store.prepare('whole copies of what is damaged');
    for (const line of details) call.tell(line);
    for (const each of damage) await each.remove();
    if (findProject() !== undefined) await install(call.session);
    call.tell(`repaired ${damage.length} of ${checked} entries`);
  },
} satisfies Command;

function describe({ title, path, faults }: Damage): string[] {
  const more = faults.length > 10 ? [`and ${faults.length - 10} more`] : [];
  return [`${title}, at ${path}:`, ...[...faults.slice(0, 10), ...more].map((fault) => `  ${fault}`)];
}

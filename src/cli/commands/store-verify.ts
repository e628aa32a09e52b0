import { TspkgError } from '../../base/errors.ts';
import { install } from '../../install/ensure.ts';
import { findProject } from '../../model/project-folder.ts';
import { Store } from '../../store/store.ts';
import { type Damage, verifyStore } from '../../store/verify.ts';
import { type Call, type Command, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: 'Check the store for damaged files',
  description:
    'Every file is compared with its hash. --repair deletes the damaged entries and installs the current project ' +
    'again. Other projects install what they are missing the next time you use them.\n' +
    '--rebuild checks a prebuilt package instead: it builds the package from source and compares the two. NAME is ' +
    'a library, a tool or `sysroot`.',
  examples: ['tspkg store verify', 'tspkg store verify --repair', 'tspkg store verify --rebuild zlib'],
  options: {
    repair: { summary: 'Replace the damaged entries' },
    rebuild: {
      summary: 'Compare this prebuilt package with a build from source; can be repeated',
      value: 'NAME',
      multiple: true,
    },
    target: { ...TARGETS, summary: 'Rebuild for this target; can be repeated' },
    offline: OFFLINE,
  },
  async run(call) {
    if (call.flag('rebuild')) return verifyByRebuild(call);
    const store = new Store();
    const { checked, damage } = await verifyStore(store, call.session.signal);
    if (damage.length === 0) return call.tell(`checked ${checked} entries: all are whole`);
    const details = damage.flatMap(describe);
    if (!call.flag('repair')) {
      const message = `the store has damage in ${damage.length} of its entries`;
      throw new TspkgError('damaged-store', message, { details, hint: 'run `tspkg store verify --repair`' });
    }
    store.prepare('good copies of the damaged entries');
    for (const line of details) call.tell(line);
    for (const each of damage) await each.remove();
    if (findProject() !== undefined) await install(call.session);
    call.tell(`repaired ${damage.length} of ${checked} entries`);
  },
} satisfies Command;

async function verifyByRebuild(call: Call): Promise<void> {
  if (call.flag('repair')) throw new TspkgError('usage', '--rebuild and --repair do not go together');
  const { rebuild } = await import('../../share/rebuild.ts');
  const results = await rebuild(call.list('rebuild'), { ...call.session, targets: call.list('target') });
  const details = results.flatMap((result) => (result.faults.length > 0 ? describe(result) : []));
  for (const { title, faults } of results) if (faults.length === 0) call.tell(`${title} matches its source`);
  if (details.length === 0) return;
  throw new TspkgError('not-reproduced', 'a build from source differs from the package in the store', {
    details,
    hint: 'either the prebuilt was tampered with, or its recipe does not build reproducibly',
  });
}

function describe({ title, path, faults }: Omit<Damage, 'remove'>): string[] {
  const more = faults.length > 10 ? [`and ${faults.length - 10} more`] : [];
  return [`${title}, at ${path}:`, ...[...faults.slice(0, 10), ...more].map((fault) => `  ${fault}`)];
}

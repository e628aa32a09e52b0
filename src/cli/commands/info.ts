import { TspkgError } from '../../base/errors.ts';
import { type Command, JSON_OUTPUT, OFFLINE } from '../command.ts';

export default {
  summary: "Show a package's versions, features, dependencies, licence and sources",
  operands: 'NAME[@RANGE]',
  examples: ['tspkg info curl', 'tspkg info openssl@3 --json'],
  options: { json: JSON_OUTPUT, offline: OFFLINE },
  async run(call) {
    const [spec = '', extra] = call.operands;
    if (extra !== undefined) throw new TspkgError('usage', '`tspkg info` takes one name');
    if (/^debian:/i.test(spec)) {
      const { debianInfo, formatDebianInfo } = await import('../../query/debian.ts');
      const info = await debianInfo(call.session, spec);
      return void call.print(call.flag('json') ? JSON.stringify(info, null, 2) : formatDebianInfo(info));
    }
    const { visibleCatalog } = await import('../../query/catalog.ts');
    const { packageInfo, formatInfo } = await import('../../query/info.ts');
    const info = packageInfo(await visibleCatalog(call.session), spec);
    call.print(call.flag('json') ? JSON.stringify(info, null, 2) : formatInfo(info));
  },
} satisfies Command;

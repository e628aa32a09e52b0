// Run by Node for Windows. No compiler for that host is at hand, so this installs the working folder's project with a
// toolchain that prints its arguments, and the real commands then find it ready.
import { composeEnvironment } from '../../src/emit/compose.ts';
import { rememberReady } from '../../src/install/ready.ts';
import { projectBytes } from '../../src/install/ready-paths.ts';
import { withSession } from '../../src/store/session.ts';
import { echoToolchain, pcText, plantLibrary } from './planted.js';

withSession({}, async (session) => {
  const { store } = session;
  const toolchain = echoToolchain('x86_64-windows-gnu', { command: JSON.parse(process.argv[2]) });
  const files = {
    'include/one/one.h': '',
    'lib/libone.a': '',
    'lib/pkgconfig/one.pc': pcText('Libs: -L${libdir} -lone'),
  };
  const root = await composeEnvironment(session, {
    toolchain,
    libraries: [plantLibrary(store, 'one', files)],
    tools: [],
  });
  const environments = { [toolchain.target.name]: { root, keys: [] } };
  rememberReady(store, projectBytes(process.cwd()), { targets: [toolchain.target], environments });
  console.log(root);
});

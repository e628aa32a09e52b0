import { expect, test } from 'vitest';
import { writeFiles } from '../support/folders.js';
import { needThat, needTools } from '../support/tools.js';
import { acrossChanges, chainProject, example, PIXEL } from './projects.js';

const CRATES = '/usr/share/cargo/registry';

test('the example builds with the cc and pkg-config crates, and runs', async (context) => {
  needTools(context, 'cargo', CRATES);
  needThat(context, process.arch === 'x64', 'needs x64');
  const made = await example('cargo');
  await made.sh(
    `mkdir crates; cp -r ${CRATES}/cc-1* ${CRATES}/pkg-config-0* crates; sed -i '/jobserver/,+2d' crates/cc-1*/Cargo.toml`,
  );
  const config = '[source.crates-io]\nreplace-with = "debian"\n\n[source.debian]\ndirectory = "crates"\n';
  writeFiles(made.cwd, { '.cargo/config.toml': config });
  expect(await made.sh('tspkg run -- cargo run --offline')).toMatch(PIXEL);
  const told = await made.sh('cat target/*/debug/build/pixel-*/output');
  expect(told).toMatch(/link-search=native=.*\/envs\/\w+\/lib\n/);
  expect(told).not.toContain('=/usr/');
});

test("in another target's environment, what is built for the host still runs", async (context) => {
  needTools(context, 'cargo', 'cc');
  needThat(context, process.arch === 'x64', 'needs x64');
  const made = await chainProject({
    'Cargo.toml': '[package]\nname = "app"\nversion = "1.0.0"\n',
    'src/main.rs': 'fn main() { print!("host") }\n',
  });
  expect(await made.sh('tspkg run -- cargo run --offline --target x86_64-unknown-linux-gnu')).toBe('host');
});

test("Cargo's target folder does not outlive a change", async (context) => {
  needTools(context, 'cargo', 'cc');
  needThat(context, process.arch === 'x64', 'needs x64');
  const files = {
    'Cargo.toml': '[package]\nname = "app"\nversion = "1.0.0"\n',
    'src/main.rs': `#[link(name = "base")]
extern "C" { fn base() -> i32; }
fn main() { print!("{}", unsafe { base() }) }
`,
  };
  const made = await chainProject(files, { targets: ['x86_64-linux-gnu'] });
  expect(await acrossChanges(made, 'tspkg run -- cargo run --offline')).toEqual(['1', '2', '1']);
});

import { TspkgError } from '../../base/errors.ts';
import type { Command } from '../command.ts';

// Each script hands the line up to the cursor to `tspkg complete`, so none of them goes stale with an upgrade.
const SCRIPTS = new Map([
  [
    'bash',
    `_tspkg() {
  local line=\${COMP_LINE:0:COMP_POINT} word
  # Bash replaces only what follows the last = or : of a word.
  local kept=\${line##*[[:space:]]}
  kept=\${kept%"$2"}
  COMPREPLY=()
  while IFS=$'\\t' read -r word _; do
    if [[ $word == :files ]]; then compopt -o default 2>/dev/null; else COMPREPLY+=("\${word#"$kept"}"); fi
  done < <(command tspkg complete -- "$line" 2>/dev/null)
}
complete -F _tspkg tspkg`,
  ],
  [
    'zsh',
    `#compdef tspkg
_tspkg() {
  local -a found
  found=(\${(f)"$(command tspkg complete -- "\${(j: :)words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if [[ $found[1] == :files ]]; then
    compset -P '--*='
    _files
  else
    found=(\${\${found//:/\\\\:}/$'\\t'/:})
    _describe tspkg found
  fi
}
if [[ $funcstack[1] == _tspkg ]]; then _tspkg "$@"; else compdef _tspkg tspkg; fi`,
  ],
  [
    'fish',
    `function __tspkg_complete
    set -l found (command tspkg complete -- (commandline -cp | string join ' ') 2>/dev/null)
    if test "$found[1]" = :files
        __fish_complete_path (commandline -ct)
    else
        string join \\n -- $found
    end
end
complete -c tspkg -f -a '(__tspkg_complete)'`,
  ],
]);

export default {
  summary: 'Print a tab completion script for your shell',
  operands: 'bash|zsh|fish',
  description: 'The script completes commands, options, targets and package names.',
  examples: [
    'eval "$(tspkg completion bash)"   # in ~/.bashrc',
    'eval "$(tspkg completion zsh)"    # in ~/.zshrc, after compinit',
    'tspkg completion fish > ~/.config/fish/completions/tspkg.fish',
  ],
  async run(call) {
    const script = SCRIPTS.get(call.operands.join(' ').toLowerCase());
    if (script) return call.print(script);
    throw new TspkgError('usage', `there is no completion for \`${call.operands.join(' ')}\``, {
      hint: 'name bash, zsh or fish',
    });
  },
} satisfies Command;

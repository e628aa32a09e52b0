/** Where systems and their package managers install the host's own libraries. */
const PREFIXES = ['/usr', '/usr/local', '/opt/homebrew', '/opt/local', '/home/linuxbrew/.linuxbrew', '/nix'];
const PARTS = ['lib', 'lib32', 'lib64', 'libdata', 'include', 'share', 'Cellar', 'store'];

/** Matches the real path of a folder that is the host's, and so is not searched even where a build names it. */
export const HOST_FOLDER_REGEX = `^(${PREFIXES.join('|')})?(/|/(${PARTS.join('|')})(/.*)?)?$`;

/** A shell function: whether the real path in `$1` is such a folder. */
export const IS_HOST_FOLDER = `_tspkg_is_hosts() {
  for _tspkg_prefix in '' ${PREFIXES.join(' ')}; do
    case \${1#"$_tspkg_prefix"}/ in ${PARTS.map((part) => `/${part}/*`).join(' | ')}) return 0 ;; esac
  done
  return 1
}`;

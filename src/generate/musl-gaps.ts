import type { Lessons } from './brief.ts';

/** Parts of glibc that musl lacks, by the catalogue's recipe that has them. */
const LIBRARIES = {
  'musl-fts': /\bfts(\.h|_open|_read|_close)\b/,
  'argp-standalone': /\bargp(\.h|_parse|_\w+)?\b/,
  'musl-obstack': /\b_?obstack(\.h|_\w+)/,
  libexecinfo: /\bexecinfo\b|symbol: backtrace/,
  'musl-error': /'error\.h' file not found|symbol: error(_at_line)?$/m,
  libtirpc: /'rpc\/\w+\.h' file not found/,
};

/** Names that glibc's headers declare in passing, by the header that musl wants for them. */
const HEADERS = {
  'libgen.h': /^basename$/,
  'string.h': /^(mem(cpy|set|cmp|move)|str(len|n?cpy|n?cmp|dup|error|chr|n?casecmp)|bzero)$/,
  'sys/types.h':
    /^(u_(int\d*(_t)?|char|short|long)|uint|ulong|ushort|caddr_t|(off|loff|mode|pid|uid|gid|ssize|dev)_t)$/,
  'stdint.h': /^u?int(\d+|ptr)_t$/,
  'limits.h': /^(PATH|NAME|LONG|U?INT|SSIZE|HOST_NAME)_MAX$/,
  'sys/time.h': /^(struct )?(timeval|gettimeofday)$/,
  'time.h': /^(struct )?(time_t|timespec|time)$/,
  'sys/select.h': /^(fd_set|select|FD_(SET|ZERO))$/,
  'sys/param.h': /^(MIN|MAX|MAXPATHLEN)$/,
  'sys/stat.h': /^S_I[RWXF]\w+$/,
  'sys/cdefs.h': /^__(BEGIN_DECLS|END_DECLS|THROW|P)$/,
  'unistd.h': /^(read|write|close|getpid|usleep|syscall)$/,
  'fcntl.h': /^(open|O_(RDONLY|RDWR|WRONLY|CLOEXEC))$/,
  'stdio.h': /^(FILE|v?(f|sn?)?printf|stderr)$/,
  'stdlib.h': /^(malloc|calloc|realloc|free|getenv|exit|abort|atoi)$/,
  'alloca.h': /^alloca$/,
  'errno.h': /^errno$/,
  'signal.h': /^(sigset_t|sigaction|kill|raise)$/,
  'sys/sysmacros.h': /^(major|minor|makedev)$/,
  'sys/ioctl.h': /^(ioctl|_IO[RW]*)$/,
  'byteswap.h': /^bswap_\d+$/,
  'endian.h': /^(__BYTE_ORDER|(be|le)\d+toh|hto(be|le)\d+)$/,
  'stddef.h': /^(offsetof|ptrdiff_t)$/,
  'stdarg.h': /^va_(list|start|end)$/,
  'strings.h': /^(r?index|ffs|bcopy)$/,
  'pthread.h': /^pthread_(t|mutex_t|cond_t|key_t)$/,
  'poll.h': /^(struct )?(poll|pollfd|POLLIN)$/,
  'sys/wait.h': /^(wait|waitpid|WEXITSTATUS)$/,
  'sys/file.h': /^(flock|LOCK_(EX|SH|UN|NB))$/,
  'sys/syscall.h': /^SYS_\w+$/,
  'sys/socket.h': /^(socklen_t|sa_family_t|struct sockaddr)$/,
  'netinet/in.h': /^(in_(addr|port)_t|struct sockaddr_in6?|hton[sl]|ntoh[sl])$/,
  'paths.h': /^_PATH_(DEVNULL|TMP|TTY|BSHELL|MOUNTED|LASTLOG|VARRUN)$/,
  'locale.h': /^locale_t$/,
  'linux/types.h': /^__[us](8|16|32|64)$/,
  'asm/ioctls.h': /^TC[GS]ETS\w*2$/,
};

/** Headers of glibc's whose declarations musl has in others, by the flags that give them. */
const MOVED_HEADERS: Readonly<Record<string, readonly string[]>> = {
  'xlocale.h': ['-D_GNU_SOURCE=', '-includelocale.h'],
  'sys/unistd.h': ['-D_GNU_SOURCE=', '-includeunistd.h'],
  'termio.h': ['-D_GNU_SOURCE=', '-includetermios.h', '-includesys/ioctl.h'],
  'bits/types.h': ['-D_GNU_SOURCE=', '-includesys/types.h'],
  'bits/sockaddr.h': ['-D_GNU_SOURCE=', '-includesys/socket.h'],
  'bits/time.h': ['-D_GNU_SOURCE=', '-includetime.h'],
  'bits/endian.h': ['-D_GNU_SOURCE=', '-includeendian.h'],
  'bits/local_lim.h': ['-D_GNU_SOURCE=', '-includelimits.h'],
  'bits/wordsize.h': ['-D__WORDSIZE=(__SIZEOF_LONG__*8)'],
  // These are often included and not used. A use does not compile.
  'sys/sysctl.h': [],
  'mcheck.h': [],
  'fpu_control.h': [],
  'gnu/libc-version.h': [],
};

/** What both musl and the kernel's headers define, by the flags that make the kernel's give way. */
const DEFINED_TWICE: readonly (readonly [RegExp, ...string[]])[] = [
  [/^ethhdr$/, '-includenetinet/if_ether.h'],
  [/^(in6?_addr|sockaddr_in6?|ip(v6)?_mreqn?|in6?_pktinfo)$/, '-includenetinet/in.h'],
  [/^if(map|req|conf)$/, '-includenet/if.h'],
  [/^sysinfo$/, '-D_LINUX_SYSINFO_H', '-includesys/sysinfo.h'],
  [/^prctl_mm_map$/, '-D_LINUX_PRCTL_H', '-includesys/prctl.h'],
];

/** glibc's own macros and types, each as the flag that defines it. */
const DEFINITIONS = [
  'ALLPERMS=07777',
  'ACCESSPERMS=0777',
  'DEFFILEMODE=0666',
  '__WORDSIZE=(__SIZEOF_LONG__*8)',
  'PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP={{{PTHREAD_MUTEX_RECURSIVE}}}',
  'PTHREAD_MUTEX_RECURSIVE_NP=PTHREAD_MUTEX_RECURSIVE',
  'TEMP_FAILURE_RETRY(call)=({ long result_; do result_ = (long)(call); while (result_ == -1 && errno == EINTR); result_; })',
  'PTHREAD_MUTEX_ERRORCHECK_NP=PTHREAD_MUTEX_ERRORCHECK',
  'PTHREAD_MUTEX_ADAPTIVE_NP=PTHREAD_MUTEX_NORMAL',
  'pthread_yield=sched_yield',
  '__GNUC_PREREQ(major, minor)=1',
  '__GLIBC_PREREQ(major, minor)=0',
  '__STRING(text)=#text',
  '__always_inline=inline __attribute__((always_inline))',
  'WAIT_ANY=(-1)',
  'S_BLKSIZE=512',
  'REG_NOERROR=0',
  'MSG_TRYHARD=MSG_DONTROUTE',
  '__CONCAT(left, right)=left##right',
  '__nlink_t=nlink_t',
  'SIGCLD=SIGCHLD',
  'NETDB_INTERNAL=(-1)',
  'NETDB_SUCCESS=0',
  'LONG_LONG_MAX=__LONG_LONG_MAX__',
  'LONG_LONG_MIN=(-__LONG_LONG_MAX__-1)',
  'ULONG_LONG_MAX=(~0ULL)',
  'strtoq=strtoll',
  'strtouq=strtoull',
  'malloc_trim(pad)=0',
  'error_t=int',
  '__daddr_t=int',
  '__off64_t=off_t',
  'sigval_t=union sigval',
  '__sighandler_t=__typeof__(void (*)(int))',
  ...[16, 32, 64].map((bits) => `__bswap_${bits}=__builtin_bswap${bits}`),
  'getpwent_r(entry, text, size, found)=({ struct passwd *next_ = getpwent(); *(found) = 0; next_ ? getpwnam_r(next_->pw_name, entry, text, size, found) : ENOENT; })',
  'getgrent_r(entry, text, size, found)=({ struct group *next_ = getgrent(); *(found) = 0; next_ ? getgrnam_r(next_->gr_name, entry, text, size, found) : ENOENT; })',
  // musl's locales do not change how numbers are read.
  ...['l', 'll', 'ul', 'ull'].map((kind) => `strto${kind}_l(text, end, base, locale)=strto${kind}(text, end, base)`),
  ...['isnan', 'isinf'].flatMap((name) => ['f', 'l'].map((kind) => `${name}${kind}=__builtin_${name}`)),
  // Its resolver has no state, and reads its settings for each query.
  'res_ninit(state)=((void)(state), 0)',
  'res_nclose(state)=((void)(state))',
  ...['query', 'search', 'mkquery', 'send'].map((name) => `res_n${name}(state, ...)=res_${name}(__VA_ARGS__)`),
  // It has no netgroups, so none has a member.
  'innetgr(...)=0',
  'renameat2(...)=syscall(SYS_renameat2, __VA_ARGS__)',
  'close_range(...)=syscall(SYS_close_range, __VA_ARGS__)',
  'W_EXITCODE(status, signal)=((status) << 8 | (signal))',
  // These only hint, or tune.
  'GLOB_ONLYDIR=0',
  ...['AI_IDN', 'AI_CANONIDN', 'NI_IDN'].map((name) => `${name}=0`),
  'RTLD_DEEPBIND=0',
  'mallopt(...)=0',
  'mtrace()=((void)0)',
  'muntrace()=((void)0)',
  ...['likely', 'unlikely'].map((name) => `__glibc_${name}(test)=(test)`),
  'PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP={{{PTHREAD_MUTEX_ERRORCHECK}}}',
  'PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP=PTHREAD_MUTEX_INITIALIZER',
  'PTHREAD_MUTEX_FAST_NP=PTHREAD_MUTEX_NORMAL',
  'pthread_mutexattr_setkind_np=pthread_mutexattr_settype',
  ...['pthread_mutexattr_setrobust', 'pthread_mutex_consistent'].map((name) => `${name}_np=${name}`),
  'PTHREAD_MUTEX_ROBUST_NP=PTHREAD_MUTEX_ROBUST',
  '__fsword_t=long',
  '__fd_mask=unsigned long',
  '__sigset_t=sigset_t',
  '__gnuc_va_list=__builtin_va_list',
  ...['char', 'short', 'int', 'long'].map((name) => `__u_${name}=unsigned ${name}`),
  'rawmemchr(bytes, byte)=memchr(bytes, byte, __PTRDIFF_MAX__)',
  'canonicalize_file_name(path)=realpath(path, 0)',
  'strndupa(text, most)=({ const char *text_ = (text); size_t size_ = strnlen(text_, most); char *copy_ = __builtin_alloca(size_ + 1); copy_[size_] = 0; (char *)memcpy(copy_, text_, size_); })',
  ...['__compar_fn_t', 'comparison_fn_t'].map((name) => `${name}=__typeof__(int (*)(const void *, const void *))`),
  ...['off', 'pid', 'uid', 'gid', 'mode', 'time', 'ssize', 'suseconds', 'socklen', 'dev', 'ino', 'caddr'].map(
    (name) => `__${name}_t=${name}_t`,
  ),
  ...[8, 16, 32, 64].flatMap((bits) => [`__uint${bits}_t=__UINT${bits}_TYPE__`, `__int${bits}_t=__INT${bits}_TYPE__`]),
];

/** Hints to the compiler that glibc's headers define. The compiler stumbles over one without naming it. */
const HINTS =
  /\b(__attribute_(?:malloc|pure|const|warn_unused_result)__|__wur|__attr_dealloc_free|__THROWNL)\b|\b(__nonnull|__attr_access|__attr_dealloc|__attribute_alloc_size__) ?\(/g;

/** The flags that define as nothing the hints in the lines that a compiler quotes. */
export function withoutHints(output: string): string[] {
  const quoted = output.match(/error: (expected|unknown type name).*\n.*/g)?.join('\n') ?? '';
  return [...new Set([...quoted.matchAll(HINTS)].map(([, plain, called]) => `-D${plain ?? `${called}(...)`}=`))];
}

/** The flags for those of glibc's inner types that a configure script tries, and that it may pass over in silence. */
export function probedTypes(configure: string): string[] {
  const named = new Set(configure.match(/\b__[a-z]\w*_(?:t|mask)\b/g));
  return DEFINITIONS.flatMap((text) => (named.has(text.replace(/=.*/, '')) ? `-D${text}` : []));
}

/** What would give code that was written for glibc the things that it complains of on musl. */
export function muslRemedies(complaint: string): Lessons['musl'] {
  const names = [
    ...complaint.matchAll(
      /(?:undeclared (?:library )?(?:function|identifier)|unknown type name|incomplete (?:definition of )?type|function-like macro|undefined symbol:) '?([\w ]+)/g,
    ),
  ].map(([, name = '']) => name);
  const headers = Object.entries(HEADERS).filter(([, pattern]) => names.some((name) => pattern.test(name)));
  const moved = Object.entries(MOVED_HEADERS).filter(([header]) => complaint.includes(`'${header}' file not found`));
  const twice = [...complaint.matchAll(/redefinition of '(?:struct )?(\w+)'/g)].flatMap(
    ([, name = '']) => DEFINED_TWICE.find(([pattern]) => pattern.test(name))?.slice(1) ?? [],
  ) as string[];
  return {
    headers: moved.map(([header]) => header),
    dependencies: Object.entries(LIBRARIES).flatMap(([name, pattern]) => (pattern.test(complaint) ? name : [])),
    cflags: [
      ...(names.some((name) => /[a-z]64(_t)?$/.test(name)) ? ['-D_LARGEFILE64_SOURCE'] : []),
      // A header that is read first settles the feature macros, before the source can ask for any.
      ...(names.length > 0 && !/undefined symbol/.test(complaint) ? ['-D_GNU_SOURCE='] : []),
      ...DEFINITIONS.flatMap((text) => (names.includes(text.replace(/[(=].*/, '')) ? `-D${text}` : [])),
      ...headers.map(([header]) => `-include${header}`),
      ...moved.flatMap(([, flags]) => flags),
      ...(twice.length > 0 ? ['-D_GNU_SOURCE=', ...twice] : []),
    ],
  };
}

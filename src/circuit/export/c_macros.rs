//! The names that the headers of C and POSIX define as macros, so that no member can have them after those.

use std::sync::LazyLock;

use regress::Regex;

/// Each is a family of names, by the header that has it.
const FAMILIES: [&str; 14] = [
    // errno.h
    "E(2BIG|ACCES|ADDR(INUSE|NOTAVAIL)|ADV|AFNOSUPPORT|AGAIN|ALREADY|BAD[A-Z]+|BFONT|BUSY|CANCELED|CHILD|CHRNG|COMM\
     |CONN[A-Z]+|DEADLO?C?K|DESTADDRREQ|DOM|DOTDOT|DQUOT|EXIST|FAULT|FBIG|HOST[A-Z]+|HWPOISON|IDRM|ILSEQ|INPROGRESS\
     |INTR|INVAL|IO|IS(CONN|DIR|NAM)|KEY[A-Z]+|L[23][A-Z]+|LIB[A-Z]+|LNRNG|LOOP|MEDIUMTYPE|MFILE|MLINK|MSGSIZE\
     |MULTIHOP|NAMETOOLONG|NAVAIL|NET[A-Z]+|NFILE|NO(?!UGH)[A-Z]+|NXIO|OPNOTSUPP|OVERFLOW|OWNERDEAD|PERM|PFNOSUPPORT\
     |PIPE|PROTO[A-Z]*|RANGE|REMCHG|REMOTE(IO)?|RESTART|RFKILL|ROFS|SHUTDOWN|SOCKTNOSUPPORT|SPIPE|SRCH|SRMNT|STALE\
     |STRPIPE|TIME(DOUT)?|TOOMANYREFS|TXTBSY|UCLEAN|UNATCH|USERS|WOULDBLOCK|XDEV|XFULL)",
    // signal.h
    "SIG(?!N)[A-Z12]+|SIG_(BLOCK|DFL|ERR|HOLD|IGN|SETMASK|UNBLOCK)|NSIG|NGREG|MINSIGSTKSZ|SS_(DISABLE|ONSTACK)",
    "(SIGEV|SA|SI|SEGV|FPE|ILL|CLD|TRAP)_[A-Z_]{3,}|BUS_(ADRALN|ADRERR|MCEERR_A.|OBJERR)|POLL_(ERR|HUP|IN|MSG|OUT|PRI)",
    "si_(addr|addr_lsb|arch|band|call_addr|fd|int|lower|overrun|pid|pkey|ptr|status|[su]time|syscall|timerid|uid|upper\
     |value)|sa_(handler|sigaction)|sigev_notify_.+",
    // limits.h and stdint.h
    "([SUW]?CHAR|U?SHRT|U?L?LONG|[UW]?INT|U?INT(_FAST|_LEAST)?[0-9]+|U?INT(MAX|PTR)|PTRDIFF|S?SIZE|SIG_ATOMIC)_(MAX|MIN|WIDTH)",
    "(PATH|LINE|RAND|TMP|FOPEN|DELAYTIMER|NGROUPS|RTSIG|(FILE|HOST_|LOGIN_|TTY_|CHARCLASS_)?NAME\
     |(AIO|BC|COLL|EXPR|MB|MQ|RE|SEM|XATTR)_[A-Z_]+)_MAX|CHAR_BIT|MAX_(CANON|INPUT)|PIPE_BUF",
    // inttypes.h
    "(PRI|SCN)[diouxX](FAST|LEAST)?([0-9]+|MAX|PTR)",
    // float.h, fenv.h and math.h
    "(FLT|L?DBL|FE|FP|MATH)_[A-Z0-9_]{3,}|DECIMAL_DIG|HUGE_VAL[FL]?|math_errhandling|M_(E|.*PI.*|LN.+|LOG.+E|SQRT.+)",
    // stdio.h, stdlib.h and wchar.h
    "SEEK_(CUR|END|SET)|EXIT_(FAILURE|SUCCESS)|L_(ctermid|tmpnam)|P_tmpdir|WEOF|W(CONTINUED|EXITED|NOHANG|NOWAIT|STOPPED|UNTRACED)",
    // time.h and locale.h
    "CLOCKS_PER_SEC|CLOCK_(BOOTTIME|MONOTONIC|PROCESS|REALTIME|TAI|THREAD).*|TIMER_ABSTIME|TIME_UTC|LC_[A-Z_]{3,}",
    // stdatomic.h and threads.h
    "(ATOMIC|PTHREAD|TSS|POSIX)_[A-Z0-9_]+|ONCE_FLAG_INIT",
    // unistd.h and sys/types.h
    "STD(IN|OUT|ERR)_FILENO|[FRWX]_OK|(BIG|LITTLE|PDP)_ENDIAN|BYTE_ORDER|FD_(CLOEXEC|SETSIZE)|NFDBITS|L_(INCR|SET|XTND)",
    // fcntl.h
    "O_(ACCMODE|APPEND|[ADFR]?SYNC|CLOEXEC|CREAT|DIRECTORY|EXCL|NDELAY|NO(CTTY|FOLLOW|NBLOCK)|RDONLY|RDWR|TRUNC|WRONLY)\
     |F_(DUPFD.*|[GS]ET[A-Z]+(64)?|[A-Z]*LO?CK|TEST)|F(APPEND|[AF]SYNC|NDELAY|NONBLOCK)|LOCK_(EX|NB|SH|UN)",
    // sys/stat.h
    "S_I(F[A-Z]+|[RWX](USR|GRP|OTH)|RWX.|S.ID|SVTX)|st_[acm]time|UTIME_(NOW|OMIT)|AT_(EACCESS|FDCWD|REMOVEDIR|SYMLINK_.+)",
];

static MACROS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(&format!("^(?:{})$", FAMILIES.join("|"))).expect("the expression is right")
});

/// None ends in `_`, which leaves a way out of the families that are open at their end.
pub fn is_system_macro(name: &str) -> bool {
    !name.ends_with('_') && MACROS.find(name).is_some()
}

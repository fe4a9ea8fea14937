// The keys of %Config that few programs read. Those that would tell how to compile C are empty.
import { words } from '../module-definition';

const PRESENT = `d_accept4 d_atoll d_backtrace d_castneg d_clearenv d_closedir d_cmsghdr_s d_dup3 d_eaccess d_eofnblk
  d_fchmodat d_fd_macros d_fd_set d_fdopendir d_fds_bits d_ffs d_ffsl d_fgetpos d_finite d_flexfnam d_fseeko
  d_fsetpos d_fstatfs d_fstatvfs d_ftello d_gai_strerror d_gethostprotos d_getmntent d_getnetprotos d_getpagsz
  d_getservprotos d_getspnam d_gnulibc d_grpasswd d_hasmntopt d_htonl d_int64_t d_ip_mreq d_ip_mreq_source
  d_ipv6_mreq d_isascii d_isblank d_isless d_lc_monetary_2008 d_linkat d_lockf d_longlong d_madvise
  d_malloc_usable_size d_mbrlen d_mbrtowc d_mbstowcs d_memmem d_memrchr d_mkdtemp d_mkostemp d_mkstemps d_mmap
  d_mprotect d_msg_ctrunc d_msg_dontroute d_msg_oob d_msg_peek d_msg_proxy d_msghdr_s d_msync d_munmap d_nexttoward
  d_non_int_bitfields d_nv_zero_is_allbits_zero d_off64_t d_open3 d_openat d_pipe2 d_portable d_prctl
  d_prctl_set_name d_printf_format_null d_ptrdiff_t d_readv d_recvmsg d_regcomp d_renameat d_sched_yield d_scm_rights
  d_semctl_semid_ds d_sendmsg d_sethent d_setlinebuf d_setnent d_setpent d_setregid d_setreuid d_setsent d_setvbuf
  d_sigsetjmp d_sin6_scope_id d_snprintf d_sockaddr_in6 d_sockaddr_storage d_sockatmark d_socklen_t d_stat
  d_statfs_f_flags d_statfs_s d_statvfs d_strnlen d_strtoll d_strtoq d_strtoull d_strtouq d_time d_timegm
  d_tm_tm_gmtoff d_tm_tm_zone d_towlower d_towupper d_u32align d_unlinkat d_unsetenv d_voidsig d_vsnprintf d_wait4
  d_wcrtomb d_wcscmp d_wcstombs d_wcsxfrm d_writev default_inc_excludes_dot i_arpainet i_crypt i_dirent i_execinfo
  i_fenv i_inttypes i_limits i_malloc i_mntent i_netdb i_netinettcp i_niin i_shadow i_stdbool i_stdint i_stdlib
  i_string i_sysdir i_sysfile i_sysioctl i_syslog i_sysmman i_sysmount i_sysparam i_syspoll i_sysresrc i_sysselct
  i_sysstat i_sysstatfs i_sysstatvfs i_systime i_systimes i_systypes i_sysuio i_sysutsname i_sysvfs i_syswait i_time
  i_unistd i_utime i_wchar i_wctype`;

const ABSENT = `d__fwalk d_accessx d_aintl d_asctime64 d_atolf d_bsd d_bsdgetpgrp d_bsdsetpgrp d_casti32 d_chsize
  d_class d_copysignl d_cplusplus d_csh d_ctime64 d_difftime64 d_dir_dd_fd d_dirnamlen d_dladdr d_dlerror d_dlopen
  d_dlsymun d_dosuid d_double_style_cray d_double_style_ibm d_double_style_vax d_duplocale d_eunice d_faststdio
  d_fdclose d_finitel d_fp_class d_fp_classify d_fp_classl d_fpclass d_fpclassl d_fpgetround d_fpos64_t d_freelocale
  d_frexpl d_fs_data_s d_ftime d_getenv_preserves_other_thread d_getespwnam d_getfsstat d_getmnt d_getpgrp2
  d_getprpwnam d_gmtime64 d_ilogbl d_inc_version_list d_ipv6_mreq_source d_isfinitel d_isinfl d_isnanl d_j0l
  d_ldbl_dig d_ldexpl d_libm_lib_version d_libname_unique d_llrintl d_llroundl d_localeconv_l d_localtime64
  d_long_double_style_ieee d_long_double_style_ieee_doubledouble d_long_double_style_ieee_extended
  d_long_double_style_ieee_std d_long_double_style_vax d_lrintl d_lroundl d_malloc_good_size d_malloc_size d_mktime64
  d_modfl d_mymalloc d_ndbm d_newlocale d_nl_langinfo_l d_old_pthread_create_joinable d_oldpthreads d_oldsock
  d_perl_otherlibdirs d_phostname d_procselfexe d_pthread_atfork d_pthread_attr_setscope d_pthread_yield d_pwage
  d_pwchange d_pwclass d_pwcomment d_pwexpire d_pwquota d_qgcvt d_querylocale d_re_comp d_regcmp d_scalbnl
  d_setlocale_accepts_any_locale_name d_setpgrp2 d_setproctitle d_setrgid d_setruid d_sockaddr_sa_len d_socks5_init
  d_sqrtl d_stdiobase d_stdstdio d_strerror_l d_strlcat d_strlcpy d_strtod_l d_strtold d_strtold_l d_strxfrm_l
  d_suidsafe d_syserrlst d_thread_local d_thread_safe_nl_langinfo_l d_truncl d_union_semun d_unordered d_uselocale
  d_ustat d_void_closedir d_xenix fflushall i_bfd i_db i_dbm i_dlfcn i_fp i_fp_class i_gdbm i_gdbm_ndbm i_gdbmndbm
  i_ieeefp i_libutil i_machcthr i_mallocmalloc i_ndbm i_neterrno i_prot i_pthread i_quadmath i_rpcsvcdbm i_sgtty
  i_socks i_sunmath i_sysaccess i_sysfilio i_sysin i_sysmode i_sysndir i_syssecrt i_syssockio i_systimek i_termio
  i_ustat i_vfork i_xlocale installusrbinperl multiarch usecbacktrace usedefaultstrict usedtrace usekernprocpathname
  usemorebits usensgetexecutablepath usereentrant usesocks useversionedarchname versiononly xlocale_needed`;

const EMPTY = `archname64 archobjs cccdlflags ccdlflags ccflags_uselargefiles ccname ccstdflags ccsymbols ccversion
  ccwarnflags cf_by cf_email cf_time cpp cppccsymbols cpplast cppminus cpprun cppstdin cppsymbols cryptlib extras
  gccosandvers git_commit_id git_describe glibpth gnulibc_version incpath incpth lddlflags ldflags_uselargefiles libc
  libperl libsdirs libsfiles libsfound libspath libswanted libswanted_uselargefiles locincpth loclibpth mydomain
  nonxs_ext otherlibdirs perl_patchlevel PERL_PATCHLEVEL perladmin perllibs plibpth sendmail sitelib_stem sysroot
  targetarch usrinc vendorlib_stem xlibpth`;

/** Each is the name of the command that does the job. */
const COMMANDS = `ar awk bison byacc cat chmod comm cp csh date echo egrep expr gmake grep gzip less ln ls make mkdir
  more nm nroff perl pg rm sed sort test touch tr uname uniq yacc zip`;

const OTHERS = {
  aphostname: 'hostname', phostname: 'hostname', myhostname: 'localhost', pager: 'less', lns: 'ln -s', ranlib: ':',
  eunicefix: ':', contains: 'grep', spitshell: 'cat', issymlink: 'test -h', targetsh: '/bin/sh', shsharp: 'true',
  groupcat: 'cat /etc/group', hostcat: 'cat /etc/hosts', passcat: 'cat /etc/passwd', firstmakefile: 'makefile',
  ldlibpthname: 'LD_LIBRARY_PATH', installstyle: 'lib/perl5', man1ext: '1', man3ext: '3', hint: 'recommended',
  config_argc: '0', useposix: 'true', uselanginfo: 'true', useopcode: 'false',
  usevfork: 'false', usenm: 'false', eagain: 'EAGAIN', o_nonblock: 'O_NONBLOCK', rd_nodata: '-1', selectminbits: '64',
  i8type: 'signed char', i16type: 'short', i32type: 'int', i64type: 'long', u8type: 'unsigned char',
  u16type: 'unsigned short', u32type: 'unsigned int', u64type: 'unsigned long', uquadtype: 'unsigned long',
  clocktype: 'clock_t', gidtype: 'gid_t', groupstype: 'gid_t', lseektype: 'off_t', modetype: 'mode_t', pidtype: 'pid_t',
  sizetype: 'size_t', socksizetype: 'socklen_t', ssizetype: 'ssize_t', timetype: 'time_t', uidtype: 'uid_t',
  fpostype: 'fpos_t', fpossize: '16', gidsign: '1', uidsign: '1', st_dev_sign: '1', st_dev_size: '8', st_ino_sign: '1',
  st_ino_size: '8', longdblsize: '16', longdblkind: '3', longdblmantbits: '64', castflags: '0', gidformat: '"u"',
  uidformat: '"u"', uvoformat: '"lo"', uvxformat: '"lx"', uvXUformat: '"lX"', nvEUformat: '"E"', nvFUformat: '"F"',
  nvGUformat: '"G"', sPRId64: '"ld"', sPRIi64: '"li"', sPRIo64: '"lo"', sPRIu64: '"lu"', sPRIx64: '"lx"',
  sPRIXU64: '"lX"', d_Gconvert: 'sprintf((b),"%.*g",(n),(x))',
  doubleinfbytes: '0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0xf0, 0x7f',
  doublenanbytes: '0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0xf8, 0xff',
  sGMTIME_max: '67768036191676799', sGMTIME_min: '-62167219200',
  sLOCALTIME_max: '67768036191676799', sLOCALTIME_min: '-62167219200',
};

/** Where an installer would put things. Each has a twin that ends in `exp`, and one that starts with `install`. */
function folderSettings(): [string, string][] {
  const prefixes = { '': '/usr', vendor: '/usr', site: '/usr/local' };
  const folders = Object.entries(prefixes).flatMap(([kind, prefix]) => [
    [`${kind}prefix`, prefix],
    [kind === '' ? 'scriptdir' : `${kind}script`, `${prefix}/bin`],
    ...(kind === '' ? [] : [[`${kind}bin`, `${prefix}/bin`]]),
    ...[1, 3].map((part) => [`${kind}man${part}dir`, `${prefix}/share/man/man${part}`]),
    ...[1, 3].map((part) => [`${kind}html${part}dir`, '']),
  ]);
  return folders.flatMap(([name, folder]) =>
    [name, `${name}exp`, `install${name.replace('scriptdir', 'script')}`].map((key): [string, string] => [key, folder]),
  );
}

export function rareSettings(): Record<string, string | undefined> {
  const all = (names: string, value: string | undefined): [string, string | undefined][] =>
    words(names).map((name) => [name, value]);
  return Object.fromEntries([
    ...all(PRESENT, 'define'),
    ...all(ABSENT, undefined),
    ...all(EMPTY, ''),
    ...words(COMMANDS).map((name) => [name, name]),
    ...Object.entries(OTHERS),
    ...folderSettings(),
  ]);
}

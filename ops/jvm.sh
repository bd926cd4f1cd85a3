# Finds Java and chooses its flags, for the checkout's launcher and for the archive's. Both source this file.
# shellcheck shell=bash

fail() {
  echo "volgrid: $*" >&2
  exit 1
}

if [ -n "${JAVA_HOME:-}" ] && [ -x "$JAVA_HOME/bin/java" ]; then
  java=$JAVA_HOME/bin/java
else
  java=$(command -v java) || fail "Java 17 or later is needed, and there is no java on the PATH"
fi

main=io.volgrid.ops.cli.Volgrid

# Whether a command runs the lab's benchmarks or fault test, or lists them.
needs_lab() {
  case ${1:-help} in
    bench | chaos | roll | completion | help | -h | --help) return 0 ;;
    *) return 1 ;;
  esac
}

# Adds the words of VOLGRID_JAVA_OPTIONS to the flags. Java announces its own variables in a line that would spoil a JSON
# log, so the image and the manifests use this one. A flag that one of Java's variables also sets is left out.
add_given_flags() {
  local words flag name given=${VOLGRID_JAVA_OPTIONS:-}
  read -ra words <<<"${given//$'\n'/ }"
  for flag in ${words[@]+"${words[@]}"}; do
    case $flag in
      -Xm[xsn]* | -Xss*) name=${flag:1:3} ;;
      *) name=${flag%%=*} name=${name#-XX:} name=${name#[+-]} ;;
    esac
    [[ $chosen == *[:+-]"$name"[\ =0-9]* ]] || flags+=("$flag")
  done
  chosen+="$given "
}

# Becomes the JVM. Takes a file of shared class data, which need not exist, the class path's option, and the command line.
run_volgrid() {
  local shared_classes=$1 class_path=$2
  shift 2

  # A flag here would override the user's own, so each is added only where the user has chosen nothing.
  chosen=" ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-} "
  flags=(-XX:+DisplayVMOutputToStderr)
  add_given_flags
  unless_chosen() {
    local pattern=$1
    shift
    [[ $chosen =~ $pattern ]] || flags+=("$@")
  }
  heap='-Xm[xsn]|HeapSize|MaxRAM|RAMPercentage|NewSize'
  collector='Use[A-Za-z0-9]*GC'

  unless_chosen '-Xlog|-verbose' -Xlog:disable -Xlog:all=warning,cds*=off:stderr
  if [ -f "$shared_classes" ]; then
    unless_chosen '-Xshare|Archive' "-XX:SharedArchiveFile=$shared_classes"
  fi
  case ${1:-} in
    serve)
      unless_chosen OnOutOfMemoryError -XX:+ExitOnOutOfMemoryError
      ;;
    demo)
      unless_chosen "$heap" -Xms48m -Xmx192m
      unless_chosen "$collector" -XX:+UseSerialGC
      unless_chosen Tiered -XX:TieredStopAtLevel=1
      unless_chosen OnOutOfMemoryError -XX:+ExitOnOutOfMemoryError
      export MALLOC_ARENA_MAX=${MALLOC_ARENA_MAX:-2}
      ;;
    bench)
      flags+=("-Dvolgrid.launcher=$script")
      ;;
    chaos)
      # Its optimising compiler would take a core from the nodes under test.
      unless_chosen Tiered -XX:TieredStopAtLevel=1
      ;;
    replay | convert | push | verify | export | simulate | variance-premium)
      unless_chosen "$collector" -XX:+UseSerialGC
      ;;
    *)
      # These end before the optimising compiler could repay its cost.
      unless_chosen Tiered -XX:TieredStopAtLevel=1
      unless_chosen PerfData -XX:-UsePerfData
      ;;
  esac
  if [ -t 2 ] && [ "${TERM:-dumb}" != dumb ]; then
    if [ -t 1 ]; then flags+=("-Dvolgrid.terminals=stdout,stderr"); else flags+=(-Dvolgrid.terminals=stderr); fi
  fi

  # In the C locale Java cannot open a file whose name is not ASCII.
  case $OSTYPE:${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    linux*:C | linux*:POSIX) { export LC_ALL=C.UTF-8; } 2>/dev/null ;;
  esac

  exec "$java" "${flags[@]}" "$class_path" "$main" "$@"
}

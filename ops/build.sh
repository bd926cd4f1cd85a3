# Makes a build for ops/volgrid, which sources this file and sets root, builds, sources, java and main.
# shellcheck shell=bash disable=SC2154

mkdir -p "$builds"
lock=$builds/lock
until ln -s $$ "$lock" 2>/dev/null; do
  if holder=$(readlink "$lock") && ! kill -0 "$holder" 2>/dev/null; then
    rm -f "$lock"
  elif [ ! -L "$lock" ] && ! ln -s $$ "$lock.$$" 2>/dev/null; then
    break # No links on this file system. Two builds at once waste time, but do no harm.
  else
    rm -f "$lock.$$"
    [ -n "${said_waiting:-}" ] || echo "volgrid: waiting for another build..."
    said_waiting=yes
    sleep 1
  fi
done
work=$builds/work.$$
trap 'rm -rf "$work" "$lock"' EXIT
trap 'exit 130' INT TERM
if is_current; then
  exit 0
fi

rm -rf "$work"
mkdir "$work"
: >"$work/started"
(cd "$root" && tar cf - pom.xml .mvn config LICENSE ./*/pom.xml ./*/src/main ops/*/pom.xml ops/lab/src/main \
  ops/volgrid ops/build.sh) | tar xf - -C "$work"
digest=$({
  echo "$builds"
  "$java" -version 2>&1 | grep -v '^Picked up\|^NOTE'
  cd "$work" && find . -type f -exec cksum {} + | LC_ALL=C sort
} | cksum | tr ' ' -)

# Lists the classes that one command loads.
train() {
  "$java" "-XX:DumpLoadedClassList=$work/$1.classes" -XX:TieredStopAtLevel=1 "@$target/classpath" "$main" "${@:2}"
}

# Class-data sharing halves the start of a short command. Without the archive everything still works.
share_classes() {
  {
    echo time,instrument_name,bid_price,ask_price,last_price,index_price,underlying_price
    for expiry in 7JAN00 14JAN00 28JAN00 25FEB00; do
      for quotes in 70:31:1 80:22:2 90:14:4 100:8:8 110:4:14 120:2:22 130:1:31; do
        IFS=: read -r strike call put <<<"$quotes"
        echo "2000-01-03T00:00:00Z,BTC-$expiry-${strike}00-C,${call}e-2,${call}.1e-2,${call}e-2,10000,10000"
        echo "2000-01-03T00:00:00Z,BTC-$expiry-${strike}00-P,${put}e-2,${put}.1e-2,${put}e-2,10000,10000"
      done
    done
  } >"$work/chain.csv"
  gzip -c "$work/chain.csv" >"$work/chain.csv.gz"
  train version --version
  train convert convert "$work/chain.csv.gz" >"$work/ticks.jsonl"
  train table calc "$work/chain.csv" --explain
  train json calc "$work/ticks.jsonl" --format json --index vxbt --prices mid
  train csv replay "$work/chain.csv" --format csv --every 5m
  sed 's/ id: .*//' "$work"/*.classes | awk '!seen[$0]++' >"$work/all"
  "$java" -Xshare:dump "-XX:SharedClassListFile=$work/all" "-XX:SharedArchiveFile=$work/classes.jsa" \
    "@$target/classpath" && mv "$work/classes.jsa" "$target/"
}

previous=
[ ! -f "$builds/current" ] || read -r previous <"$builds/current"
if [ "${previous%.*}" = "build-$digest" ] && [ -f "$builds/$previous/classpath" ]; then
  build=$previous # The sources were only touched.
else
  command -v mvn >/dev/null || fail "the first run from a checkout needs Maven, and there is no mvn on the PATH"
  echo "volgrid: building..."
  # The user's options are for volgrid: a small heap must not starve the compiler.
  for variable in JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS; do
    kept=$(printf '%s\n' "${!variable:-}" | sed -E 's/-(Xm[xsn]|XX:|Xlog|Xshare|agent|javaagent)[^ ]*//g')
    if [ -n "${kept// /}" ]; then export "$variable=$kept"; else unset "$variable"; fi
  done
  (cd "$work" && mvn -q -B -Dquick -Dmaven.test.skip -pl ops/lab -am package) >"$work/log" 2>&1 || {
    cat "$work/log"
    fail "the build failed"
  }
  build=build-$digest.$$
  target=$builds/$build
  rm -rf "$target"
  mv "$work/ops/target/lib" "$target"
  mv "$work"/ops/target/volgrid-ops-*.jar "$target/"
  rm -f "$target"/*-tests.jar
  # Short commands find their classes in the first jars, and so never open the others.
  classpath=$(printf '%s\n' "$target"/{volgrid,picocli,jackson-core,config,commons-math}*.jar "$target"/*.jar |
    awk '!seen[$0]++' | sed 's/[\\"]/\\&/g' | paste -s -d: -)
  printf -- '-cp "%s"\n' "$classpath" >"$target/classpath"
  # The lab's own jars come last, so that the shared class data still fits.
  mv "$work/ops/lab/target/lib" "$target/lab"
  mv "$work"/ops/lab/target/volgrid-lab-*.jar "$target/lab/"
  for jar in "$target"/*.jar; do rm -f "$target/lab/${jar##*/}"; done
  printf -- '-cp "%s:%s"\n' "$classpath" "$(printf '%s\n' "$target"/lab/*.jar | sed 's/[\\"]/\\&/g' | paste -s -d: -)" \
    >"$target/lab-classpath"
  share_classes >"$work/log" 2>&1 || true
fi

printf '%s\n%s\n' "$build" "$builds $java" >"$work/current"
touch -r "$work/started" "$work/current"
mv -f "$work/current" "$builds/current"

# Old builds go, unless a process runs from one or may be just about to.
if processes=$(ps -A -ww -o args= 2>/dev/null); then
  for old in "$builds"/build-* "$builds"/work.*; do
    case ${old##*/} in
      "$build" | "$previous") ;;
      work.*) kill -0 "${old##*.}" 2>/dev/null || rm -rf "$old" ;;
      *) [[ $processes == *"/${old##*/}/"* ]] || rm -rf "$old" ;;
    esac
  done
fi

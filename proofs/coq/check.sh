#!/usr/bin/env bash
# Builds the proofs in this folder from clean, in a temporary copy. Fails unless every statement is
# proved, from no axioms but those of the standard library's real numbers. Any arguments name
# theorems that must be among them.
set -euo pipefail
export LC_ALL=C
proofs="$(cd "$(dirname "$0")" && pwd)"
fail() { echo "coq: $*" >&2; exit 1; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$proofs"/*.v "$proofs/_CoqProject" "$scratch"
cd "$scratch"
compile() (ulimit -t 600 2> /dev/null; coqc -q -Q . KSubmod "$1")

files=$(grep '\.v$' _CoqProject)  # in the order in which they are needed
diff <(sort <<< "$files") <(printf '%s\n' *.v | sort) || fail "_CoqProject must list every file"
if grep -nwE 'Admitted|admit|give_up|Abort|Axioms?|Parameters?|Conjecture' ./*.v; then
    fail "something is admitted or assumed"
fi
for file in $files; do
    compile "$file" > log || { cat log; fail "$file does not build"; }
done

# The list comes from Statements.v, so a statement cannot be left without its theorem.
word='([[:alnum:]_]+)'
statements=($(sed -nE "s/^Definition ${word}_statement([^[:alnum:]_].*)?\$/\1/p" Statements.v))
{
    echo "From KSubmod Require Statements Theorems Examples Rational."
    echo "Definition everything := (tt"
    for name in "${statements[@]}" "$@"; do
        echo ", (Theorems.$name : Statements.${name}_statement)"
    done
    sed -nE "s/^Example $word.*/, @Examples.\1/p" Examples.v
    sed -nE "s/^Theorem $word.*/, @Rational.\1/p" Rational.v
    echo "). Print Assumptions everything."
} > Everything.v
compile Everything.v > assumptions || fail "a statement has no theorem"

# Each assumption starts a line, and its type is indented.
grep -qx 'Axioms:' assumptions || fail "the assumptions were not printed"
if grep -oE '^[^[:space:]]+' assumptions | grep -vxF \
    -e 'Axioms:' \
    -e 'ClassicalDedekindReals.sig_forall_dec' \
    -e 'ClassicalDedekindReals.sig_not_dec' \
    -e 'FunctionalExtensionality.functional_extensionality_dep' \
    -e 'Classical_Prop.classic'; then
    fail "the proofs assume more than the standard library's real numbers do"
fi
echo "coq: ${#statements[@]} statements are proved, in $SECONDS s"

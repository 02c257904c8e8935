#!/bin/sh
# Installs this bundle for one user, with its menu entry and file type. `--remove` takes it away again.
set -eu

here=$(cd "$(dirname "$0")" && pwd -P)
program="$HOME/.local/lib/weekloom"
link="$HOME/.local/bin/weekloom"
data="${XDG_DATA_HOME:-$HOME/.local/share}"
entry="$data/applications/weekloom.desktop"
type="$data/mime/packages/weekloom.xml"
drawing="$data/icons/hicolor/scalable/apps/weekloom.svg"
picture="$data/icons/hicolor/256x256/apps/weekloom.png"

fail() {
    printf '%s\n' "$1" >&2
    exit 2
}

is_bundle() { [ -x "$1/weekloom" ] && [ -d "$1/_internal" ]; }

link_is_ours() { [ "$(readlink "$link")" = "$program/weekloom" ]; }

# What a user has saved beside the program is not ours to delete.
remove_program() {
    for part in _internal desktop licences install.sh weekloom; do
        rm -rf "${program:?}/$part"
    done
}

tell_desktop() {
    if command -v update-mime-database >/dev/null && [ -d "$data/mime/packages" ]; then
        XDG_DATA_HOME="$data" update-mime-database "$data/mime"
    fi
    if command -v update-desktop-database >/dev/null && [ -d "$data/applications" ]; then
        update-desktop-database -q "$data/applications"
    fi
    touch -c "$data/icons/hicolor"
}

copy_program() {
    # The old version goes only once the new one is whole.
    mkdir -p "$program"
    stage=$(mktemp -d "$program/.new-XXXXXX")
    trap 'rm -rf "$stage"' EXIT
    (cd "$here" && cp -RP _internal desktop licences install.sh weekloom "$stage")
    remove_program
    mv "$stage"/* "$program"
}

install() {
    is_bundle "$here" || fail "Run the install.sh that is in an unpacked bundle."
    [ "$here" = "$(cd "$program" 2>/dev/null && pwd -P)" ] || copy_program
    for file in "$link" "$entry" "$type" "$drawing" "$picture"; do
        mkdir -p "$(dirname "$file")"
    done
    cp "$program/desktop/weekloom.xml" "$type"
    cp "$program/desktop/weekloom.svg" "$drawing"
    cp "$program/desktop/weekloom.png" "$picture"
    # A desktop entry escapes twice: for the command line, then for the value.
    command=$(printf '%s' "$program/weekloom" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    case $command in
        *[!A-Za-z0-9/._-]*) command="\"$command\"" ;; # Always quoting it would trip xdg-open.
    esac
    {
        grep -v '^Exec=' "$program/desktop/weekloom.desktop"
        printf 'Exec=%s %%f\n' "$command"
    } >"$entry"
    tell_desktop
    echo "Weekloom is installed, and is among your applications."
    if [ -e "$link" ] && ! link_is_ours; then
        printf '%s\n' "$link is another program's, and was left. The command is $program/weekloom."
    else
        ln -sf "$program/weekloom" "$link"
        printf '%s\n' "The command is $link."
    fi
}

remove() {
    if link_is_ours; then rm "$link"; fi
    rm -f "$entry" "$type" "$drawing" "$picture"
    remove_program
    rmdir "$program" 2>/dev/null || true
    tell_desktop
    echo "Weekloom is removed. Your schools, backups and settings are where they were."
}

case "$*" in
    "") install ;;
    --remove) remove ;;
    *) fail "Usage: install.sh [--remove]" ;;
esac

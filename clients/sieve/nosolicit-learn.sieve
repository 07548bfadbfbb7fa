# Tells nosolicit of the moves that can teach a choice. IMAPSieve runs it for each message that is
# moved or copied. `nosolicit setup` installs it, and replaces it at an upgrade.

require ["environment", "imap4flags", "imapsieve", "regex", "special-use", "variables",
         "vnd.dovecot.debug", "vnd.dovecot.environment", "vnd.dovecot.execute",
         "vnd.dovecot.imapsieve"];

# The folders are named in Dovecot's settings, which nosolicit-choices.sieve reads too.
# Unsubscribing is off while its folder has no name.
set "prefix" "";
set "newsletters" "Newsletters";
set "lists" "Lists";
set "unwanted" "Unwanted";
set "unsubscribe" "";
if environment :matches "vnd.dovecot.config.nosolicit_prefix" "?*" { set "prefix" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_newsletters" "?*" { set "newsletters" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_lists" "?*" { set "lists" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_unwanted" "?*" { set "unwanted" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_unsubscribe" "?*" {
    set "unsubscribe" "${prefix}${0}";
}

set "source" "";
set "target" "";
if environment :matches "vnd.dovecot.mailbox-from" "?*" { set "source" "${0}"; }
if environment :matches "imap.mailbox" "?*" { set "target" "${0}"; }

# An import comes from no folder. Folders whose names differ in case are different folders.
if string :comparator "i;octet" :is "${source}" ["", "${target}"] {
    stop;
}

# From now on the message is where the user put it.
if hasflag :matches ["nosolicit-chosen", "nosolicit-sorted-*"] {
    removeflag ["nosolicit-chosen", "nosolicit-sorted-newsletters", "nosolicit-sorted-lists",
                "nosolicit-sorted-unwanted"];
}

# The setting is an expression for the folders that are not the user's own.
if allof (environment :matches "vnd.dovecot.config.nosolicit_shared" "?*",
          string :comparator "i;octet" :regex "${source}" "${0}") {
    stop;
}

set "to" "other";
if string :comparator "i;octet" :is "${target}" "INBOX" { set "to" "inbox"; }
elsif string :comparator "i;octet" :is "${target}" "${prefix}${newsletters}" { set "to" "newsletters"; }
elsif string :comparator "i;octet" :is "${target}" "${prefix}${lists}" { set "to" "lists"; }
elsif string :comparator "i;octet" :is "${target}" "${prefix}${unwanted}" { set "to" "unwanted"; }
elsif string :comparator "i;octet" :is "${target}" "${unsubscribe}" { set "to" "unsubscribe"; }

# "own" says that it comes from one of the user's other folders.
set "from" "other";
set "own" "no";
if string :comparator "i;octet" :is "${source}" "INBOX" { set "from" "inbox"; }
elsif string :comparator "i;octet" :is "${source}" "${prefix}${newsletters}" { set "from" "newsletters"; }
elsif string :comparator "i;octet" :is "${source}" "${prefix}${lists}" { set "from" "lists"; }
elsif string :comparator "i;octet" :is "${source}" "${prefix}${unwanted}" { set "from" "unwanted"; }
elsif string :comparator "i;octet" :is "${source}" "${unsubscribe}" { set "from" "unsubscribe"; }
elsif string :comparator "i;ascii-casemap" :regex "${source}" "(^|[./])(junk|spam|junk e-?mail|junk mail)($|[./])" {
    set "from" "junk";
} else {
    set "own" "yes";
    # A message that was moved before still comes from there, after a stay in Trash or elsewhere.
    if hasflag :matches "nosolicit-moved-*" { set :lower "from" "${1}"; }
    if specialuse_exists "${source}" "\\Junk" { set "from" "junk"; }
}

# Mail that went from one of those to Unwanted is moved back by a move to one of those, unless that
# deletes it.
if hasflag "nosolicit-from-own" {
    if not string :is "${to}" ["other", "unwanted", "unsubscribe"] {
        removeflag "nosolicit-from-own";
    } elsif allof (
        string :is "${to}" "other",
        string :is "${from}" ["unwanted", "unsubscribe"],
        not string :comparator "i;ascii-casemap" :regex "${target}" "(^|[./])(trash|deleted|junk|spam)",
        not specialuse_exists "${target}" "\\Trash",
        not specialuse_exists "${target}" "\\Junk"
    ) {
        set "to" "back";
        removeflag ["nosolicit-from-own", "nosolicit-moved-unwanted"];
    }
} elsif allof (string :is "${own}" "yes", string :is "${to}" ["unwanted", "unsubscribe"]) {
    addflag "nosolicit-from-own";
}

# Mail that has been in Junk never leads to a request to unsubscribe, unless the user takes it for good.
if string :is "${to}" "inbox" {
    removeflag "nosolicit-from-junk";
} elsif string :is "${from}" "junk" {
    addflag "nosolicit-from-junk";
}

if allof (string :is "${to}" "inbox", exists "X-Nosolicit-Note") {
    # This is how `nosolicit upkeep` finds the note again.
    addflag "nosolicit-note";
} elsif anyof (
    allof (string :is "${to}" "other", not string :is "${from}" "unsubscribe"),
    allof (string :is "${from}" ["other", "junk", "${to}"], not string :is "${to}" ["unwanted", "unsubscribe"])
) {
    stop;
} elsif not anyof (string :is "${to}" ["other", "back"], string :is "${from}" "junk") {
    removeflag ["nosolicit-moved-inbox", "nosolicit-moved-newsletters", "nosolicit-moved-lists",
                "nosolicit-moved-unwanted"];
    if string :is "${to}" "unsubscribe" {
        addflag "nosolicit-moved-unwanted";
    } else {
        addflag "nosolicit-moved-${to}";
    }
}

# As the program runs in a test, its failure goes to the log and does not trouble the client.
# It prints a line for each change of a choice, of which there are seldom more than two.
if allof (execute :pipe :output "changes" "nosolicit-choices" ["moved", "${from}", "${to}"],
          string :regex "${changes}" "^([^[:cntrl:]]+)[[:cntrl:]]*([^[:cntrl:]]*)[[:cntrl:]]*([^[:cntrl:]]*)") {
    debug_log "nosolicit: ${1}";
    if not string :is "${2}" "" { debug_log "nosolicit: ${2}"; }
    if not string :is "${3}" "" { debug_log "nosolicit: ${3}"; }
}

# Learns a recipient's choice from a move. IMAPSieve runs it for each message that is moved or
# copied. `nosolicit doctor --dovecot FILE` says how to set it up.

require ["environment", "imapsieve", "regex", "variables", "vnd.dovecot.environment",
         "vnd.dovecot.execute", "vnd.dovecot.imapsieve"];

# The folders are named in Dovecot's settings, which nosolicit-choices.sieve reads too.
set "prefix" "";
set "newsletters" "Newsletters";
set "lists" "Lists";
set "unwanted" "Unwanted";
if environment :matches "vnd.dovecot.config.nosolicit_prefix" "?*" { set "prefix" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_newsletters" "?*" { set "newsletters" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_lists" "?*" { set "lists" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_unwanted" "?*" { set "unwanted" "${0}"; }

set "from" "";
set "to" "";
if environment :matches "vnd.dovecot.mailbox-from" "?*" { set "from" "${0}"; }
if environment :matches "imap.mailbox" "?*" { set "to" "${0}"; }

# An import comes from no folder. Folders whose names differ in case are different folders.
if string :comparator "i;octet" :is "${from}" ["", "${to}"] {
    stop;
}

if string :comparator "i;octet" :is "${to}" "${prefix}${unwanted}" {
    # The setting is an expression for the folders that are not the user's own.
    if environment :matches "vnd.dovecot.config.nosolicit_shared" "?*" {
        set "shared" "${0}";
        if string :comparator "i;octet" :regex "${from}" "${shared}" { stop; }
    }
    set "place" "unwanted";
} elsif not string :comparator "i;octet" :is "${from}"
    ["INBOX", "${prefix}${newsletters}", "${prefix}${lists}", "${prefix}${unwanted}"]
{
    stop;
} elsif string :comparator "i;octet" :is "${to}" "INBOX" {
    set "place" "inbox";
} elsif string :comparator "i;octet" :is "${to}" "${prefix}${newsletters}" {
    set "place" "newsletters";
} elsif string :comparator "i;octet" :is "${to}" "${prefix}${lists}" {
    set "place" "lists";
} else {
    stop;
}

# As the program runs in a test, its failure goes to the log and does not trouble the client.
if execute :pipe "nosolicit-choices" ["learn", "${place}"] {
    stop;
}

# Files mail where nosolicit says: by its recipient's choice for the sender, or else by its class.
# It is the last script at delivery. `nosolicit setup` installs it, and replaces it at an upgrade.

require ["environment", "fileinto", "imap4flags", "mailbox", "regex", "variables",
         "vnd.dovecot.environment", "vnd.dovecot.execute"];

# The folders are named in Dovecot's settings, which nosolicit-learn.sieve reads too.
set "prefix" "";
set "newsletters" "Newsletters";
set "lists" "Lists";
set "unwanted" "Unwanted";
if environment :matches "vnd.dovecot.config.nosolicit_prefix" "?*" { set "prefix" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_newsletters" "?*" { set "newsletters" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_lists" "?*" { set "lists" "${0}"; }
if environment :matches "vnd.dovecot.config.nosolicit_unwanted" "?*" { set "unwanted" "${0}"; }

# A folder that the user named in the address, as in ann+Shops@, wins if it exists or Dovecot will
# make it.
set "named" "no";
if allof (environment :matches "vnd.dovecot.default-mailbox" "?*",
          not string :is "${0}" "INBOX",
          anyof (environment :is "vnd.dovecot.config.nosolicit_autocreate" "yes",
                 mailboxexists "${0}")) {
    set "named" "yes";
}

# The program prints the place and then the flags. As it runs in a test, its failure does not end
# the script.
set "place" "inbox";
if allof (string :is "${named}" "no",
          execute :pipe :output "answer" "nosolicit-choices" "place",
          string :regex "${answer}" "^([a-z]+)([ -~]*)") {
    set "place" "${1}";
    addflag "${2}";
}
# Without its answer, the class decides. Spam is left alone.
elsif header :matches ["X-Spam-Flag", "X-Spam", "X-Spam-Status"] "yes*" {
    stop;
} elsif header :regex "Solicitation-Results"
    "class=\"alt[.]nosolicit[.](newsletter|list|automated|autoreply|bounce)\" source=([a-z]+,)*label[ ,]"
{
    addflag "nosolicit-${1}";
    set "place" "${1}s";
}

if string :is "${named}" "yes" {
    stop;
} elsif string :is "${place}" "lists" {
    fileinto :create "${prefix}${lists}";
} elsif string :is "${place}" "newsletters" {
    fileinto :create "${prefix}${newsletters}";
} elsif string :is "${place}" "unwanted" {
    fileinto :create "${prefix}${unwanted}";
}

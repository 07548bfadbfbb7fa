# Sorts mail by the Solicitation-Results field of the nosolicit milter.
#
#   Each built-in class sets an IMAP keyword, such as nosolicit-newsletter.
#   Posts to discussion lists go to the folder Lists.
#   Newsletters and advertising go to the folder Newsletters.
#   All else stays in the inbox, and mail that is flagged as spam is left alone.
#
# Run it only on a server whose mail has passed the milter, which removes forged fields.

require ["envelope", "environment", "fileinto", "ihave", "imap4flags", "mailbox", "regex",
         "subaddress", "variables"];

# The prefix of the folders, such as "INBOX.", and their names. Dovecot's settings overrule these.
set "prefix" "";
set "newsletters" "Newsletters";
set "lists" "Lists";

# "default" is the folder that Dovecot has in mind, such as Shops for mail to ann+Shops@.
set "default" "INBOX";
if ihave "vnd.dovecot.environment" {
    if environment :matches "vnd.dovecot.config.nosolicit_prefix" "?*" { set "prefix" "${0}"; }
    if environment :matches "vnd.dovecot.config.nosolicit_newsletters" "?*" { set "newsletters" "${0}"; }
    if environment :matches "vnd.dovecot.config.nosolicit_lists" "?*" { set "lists" "${0}"; }
    if environment :matches "vnd.dovecot.default-mailbox" "?*" { set "default" "${0}"; }
} elsif envelope :detail :matches "to" "?*" {
    set "default" "${prefix}${0}";
}

# The marks of SpamAssassin, amavis and rspamd.
if header :matches ["X-Spam-Flag", "X-Spam", "X-Spam-Status"] "yes*" {
    stop;
}

# A class is built in only if "label" is among its sources. A sender's claim has other sources.
set "class" "";
if header :regex "Solicitation-Results"
    "class=\"alt[.]nosolicit[.](newsletter|list|automated|autoreply|bounce)\" source=([a-z]+,)*label[ ,]"
{
    set "class" "${1}";
    addflag "nosolicit-${class}";
}

# A folder that the user named in the address wins, if it exists or Dovecot will make it.
if allof (not string :is "${default}" "INBOX",
          anyof (environment :is "vnd.dovecot.config.nosolicit_autocreate" "yes",
                 mailboxexists "${default}")) {
    stop;
}

# The server's own class comes first. Advertising is a class that ends in "adv", or has that
# part after its owner's domain: com.example.adv and com.example.adv.adlt, but not com.adv.news.
if string :is "${class}" "list" {
    fileinto :create "${prefix}${lists}";
} elsif anyof (
    string :is "${class}" "newsletter",
    header :regex "Solicitation-Results"
        "class=\"(([^\"]*[.])?adv|[^\".]*[.][^\"]*[.]adv[.][^\"]*)\" source="
) {
    fileinto :create "${prefix}${newsletters}";
}

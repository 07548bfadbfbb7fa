# Sorts mail by its recipient's choice for the sender, and otherwise as nosolicit.sieve does.
# It is the last script at delivery. `nosolicit doctor --dovecot FILE` says how to set it up.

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

# "default" is the folder that Dovecot has in mind, such as Shops for mail to ann+Shops@.
set "default" "INBOX";
if environment :matches "vnd.dovecot.default-mailbox" "?*" { set "default" "${0}"; }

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

# The program prints a place, or nothing, and adds "receipt" for a receipt or a code. As it runs in
# a test, its failure does not end the script.
set "place" "";
if allof (execute :pipe :output "answer" "nosolicit-choices" "ask",
          string :regex "${answer}" "^(inbox|newsletters|lists|unwanted)") {
    set "place" "${1}";
    addflag "nosolicit-chosen";
}
# The server's own class comes next. Advertising is a class that ends in "adv", or has that
# part after its owner's domain: com.example.adv and com.example.adv.adlt, but not com.adv.news.
elsif string :is "${class}" "list" {
    set "place" "lists";
} elsif anyof (
    string :is "${class}" "newsletter",
    header :regex "Solicitation-Results"
        "class=\"(([^\"]*[.])?adv|[^\".]*[.][^\"]*[.]adv[.][^\"]*)\" source="
) {
    set "place" "newsletters";
}

if string :is "${place}" "lists" {
    fileinto :create "${prefix}${lists}";
} elsif string :is "${place}" "newsletters" {
    fileinto :create "${prefix}${newsletters}";
} elsif string :is "${place}" "unwanted" {
    if not string :contains "${answer}" "receipt" {
        addflag "\\Seen";
    }
    fileinto :create "${prefix}${unwanted}";
}

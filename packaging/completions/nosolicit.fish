# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_nosolicit_global_optspecs
    string join \n c/config= h/help V/version
end

function __fish_nosolicit_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_nosolicit_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_nosolicit_using_subcommand
    set -l cmd (__fish_nosolicit_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c nosolicit -n "__fish_nosolicit_needs_command" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_needs_command" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -s V -l version -d 'Print version'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "serve" -d 'Run the milter in the foreground'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "check" -d 'Check the configuration and the files that it names'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "doctor" -d 'Check that this host\'s mail really passes through the milter'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "setup" -d 'Set up Dovecot to file mail and learn from moves, renew that, or remove it'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "scan" -d 'Say what the milter would do with stored mail, and why'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "sort" -d 'File the mail that is already in an inbox, or show what that would do'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "why" -d 'Say where a message is, and what decides its place'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "choices" -d 'See and change where a mailbox wants each sender\'s mail'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "upkeep" -d 'Bring the notes on choices up to date, and send the requests to unsubscribe that are due'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "unsubscribe" -d 'Ask the sender of the mailing on standard input to stop'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "resolve" -d 'Look up a keyword\'s explanation, or the contacts of an email address or telephone number'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "record" -d 'Print the DNS record that publishes a keyword, an address or a number'
complete -c nosolicit -n "__fish_nosolicit_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand serve" -l socket -d 'Listen here, not on milter.socket: inet:127.0.0.1:8865, inet6:[::1]:8865 or unix:PATH' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand serve" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand serve" -l dry-run -d 'Log and count what would happen, but change and refuse nothing'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand serve" -l classify -d 'Give mail the built-in classes: newsletter, list, automated, autoreply and bounce'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand serve" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand check" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand check" -l classify -d 'Check it with the built-in classes on, as serve --classify would read it'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand check" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l postfix -d 'Check the Postfix whose main.cf is in this folder [default: the MTA that is installed]' -r -f -a "(__fish_complete_directories)"
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l sendmail -d 'Check the Sendmail that reads this sendmail.cf' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l dovecot -d 'Check the Dovecot that reads this dovecot.conf; with no other flag, check nothing else' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l sieve -d 'Check nothing, and print the Sieve script of this name' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l socket -d 'The daemon listens here, not on milter.socket, as with serve --socket' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l no-mta -d 'Check only the configuration, the daemon and the resolvers'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l daemon-only -d 'Check only whether the daemon answers, as a container\'s health check'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l classify -d 'The daemon has the built-in classes on, as with serve --classify'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -l json -d 'Print one JSON object for each check'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand doctor" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l dovecot -d 'Set up the Dovecot that reads this dovecot.conf [default: the one that is installed]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l language -d 'The language of the notes in the folder Choices' -r -f -a "en\t''
de\t''
fr\t''
es\t''"
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l sort-only -d 'Only file mail by its class, and learn nothing from moves'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l choices -d 'Learn from moves again, after --sort-only'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l unsubscribe -d 'Add the folder Unsubscribe, where a move asks the sender to stop'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l no-unsubscribe -d 'Turn the folder Unsubscribe off again'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l dry-run -d 'Change nothing, and show each file and line that would change'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l renew -d 'Act only if setup has run here before, as an upgrade of the package does'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -l remove -d 'Take our files out of Dovecot; mail, folders and choices stay'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand setup" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l from -d 'The envelope sender; <> for the null sender' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l to -d 'An envelope recipient; may be repeated, or a list with commas' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l client -d 'The address of the SMTP client' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l auth -d 'Treat the client as logged in under this name' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l classify -d 'Give mail the built-in classes: newsletter, list, automated, autoreply and bounce'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l no-lookups -d 'Look up no keyword or contact, so that their owners do not learn of the scan'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l json -d 'Print one JSON object for each message'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l summary -d 'Print only totals: by class, by rule and by action'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -l filter -d 'Copy one message to standard output with the changes made, whatever the action'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand scan" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l user -d 'The mailbox, by the name with which its user logs in' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l sender -d 'Only mail from name@domain, @domain, @.domain or list:ID' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l before -d 'Only mail that arrived before this day, such as 2026-01-31' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l all-users -d 'Every mailbox that Dovecot can list'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l apply -d 'Move the mail. Without this, only show what would be moved'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l undo -d 'Bring back what sort has moved and the user has not moved since'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -l json -d 'Print one JSON object for each mailbox'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand sort" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand why" -l user -d 'The mailbox, by the name with which its user logs in' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand why" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand why" -l from -d 'Explain the latest mail from name@domain, @domain or list:ID' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand why" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand why" -l json -d 'Print one JSON object for each message'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand why" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "learn" -d 'Note that the message on standard input was moved to a place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "ask" -d 'Print the place that was chosen for the message on standard input, or nothing'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "list" -d 'Print the choices, from the oldest'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "set" -d 'Send a sender\'s mail to a place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "forget" -d 'Remove the choices for a sender'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "off" -d 'Stop all filing for this mailbox'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "on" -d 'Resume it'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and not __fish_seen_subcommand_from learn ask list set forget off on help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from learn" -l from -d 'The place that it came from' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from learn" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from learn" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from learn" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from learn" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from learn" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from ask" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from ask" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from ask" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from ask" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from ask" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from list" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from list" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from list" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from list" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from list" -l json -d 'Print one JSON object for each choice'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from list" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -l stream -d 'Send only posts, letters, codes, mailings, receipts or notices there' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -l all -d 'Send receipts, one-time codes and bounces there too'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from set" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from forget" -l stream -d 'Remove only the choice for this stream' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from forget" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from forget" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from forget" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from forget" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from forget" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from off" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from off" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from off" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from off" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from off" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from on" -l file -d 'The mailbox\'s file [default: nosolicit-choices.txt in $HOME]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from on" -l user -d 'The mailbox, by the name with which its user logs in to Dovecot' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from on" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from on" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from on" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "learn" -d 'Note that the message on standard input was moved to a place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "ask" -d 'Print the place that was chosen for the message on standard input, or nothing'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "list" -d 'Print the choices, from the oldest'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "set" -d 'Send a sender\'s mail to a place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "forget" -d 'Remove the choices for a sender'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "off" -d 'Stop all filing for this mailbox'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "on" -d 'Resume it'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand choices; and __fish_seen_subcommand_from help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand upkeep" -l user -d 'Only this mailbox [default: all that Dovecot can list]' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand upkeep" -l users-from -d 'Only the mailboxes that this file names, one on each line' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand upkeep" -l dovecot -d 'Dovecot\'s configuration [default: the one that Dovecot reads by itself]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand upkeep" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand upkeep" -l dry-run -d 'Print what would be done, but change nothing and send no request'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand upkeep" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand unsubscribe" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand unsubscribe" -l dry-run -d 'Check the message, its signature and the link\'s address, but send no request'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand unsubscribe" -l json -d 'Print the result as one line of JSON'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand unsubscribe" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -l server -d 'Ask this server, not those of dns.servers: HOST[:PORT] or tls://IP[:PORT]#NAME' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -l service -d 'Only this service of an address or number, such as tel or cnam, or all of a tag such as E2M' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -l geo -d 'Prefer contacts for this location, such as us or us-va-ashburn' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -l lang -d 'Prefer contacts for this language, such as es or es-MX' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -l json -d 'Print one JSON object for each name'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -l trace -d 'Show each query and record, why it was used or ignored, and how to fix it'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand resolve" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l geo -d 'For an address: only for readers at this location, such as us or us-va' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l lang -d 'For an address: only for readers of this language, such as es or es-MX' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l service -d 'For an address or a number: this service, not the one that follows from the URI\'s scheme' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l name -d 'For a number: publish this caller name' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l suffix -d 'For a number: the tree that it stands in [default: e164.arpa]' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l ttl -d 'Seconds for which the record may be cached [default: that of the zone]' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l order -d 'The record\'s order; lower goes first' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l preference -d 'The record\'s preference within its order; lower goes first' -r
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -s c -l config -d 'The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]' -r -F
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l bind -d 'For a keyword: write the form that BIND accepts too'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l unused -d 'For a number: publish that it is not in use'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -l json -d 'Print the record\'s fields as one JSON object, without zone-file escaping'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand record" -s h -l help -d 'Print help'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "serve" -d 'Run the milter in the foreground'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "check" -d 'Check the configuration and the files that it names'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "doctor" -d 'Check that this host\'s mail really passes through the milter'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "setup" -d 'Set up Dovecot to file mail and learn from moves, renew that, or remove it'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "scan" -d 'Say what the milter would do with stored mail, and why'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "sort" -d 'File the mail that is already in an inbox, or show what that would do'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "why" -d 'Say where a message is, and what decides its place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "choices" -d 'See and change where a mailbox wants each sender\'s mail'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "upkeep" -d 'Bring the notes on choices up to date, and send the requests to unsubscribe that are due'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "unsubscribe" -d 'Ask the sender of the mailing on standard input to stop'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "resolve" -d 'Look up a keyword\'s explanation, or the contacts of an email address or telephone number'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "record" -d 'Print the DNS record that publishes a keyword, an address or a number'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and not __fish_seen_subcommand_from serve check doctor setup scan sort why choices upkeep unsubscribe resolve record help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "learn" -d 'Note that the message on standard input was moved to a place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "ask" -d 'Print the place that was chosen for the message on standard input, or nothing'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "list" -d 'Print the choices, from the oldest'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "set" -d 'Send a sender\'s mail to a place'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "forget" -d 'Remove the choices for a sender'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "off" -d 'Stop all filing for this mailbox'
complete -c nosolicit -n "__fish_nosolicit_using_subcommand help; and __fish_seen_subcommand_from choices" -f -a "on" -d 'Resume it'

<?php

declare(strict_types=1);

namespace Nosolicit;

use Closure;
use rcmail;
use rcube_charset;
use rcube_message_header;
use rcube_mime;

/** The reader's mailbox, through Roundcube: its folders by place, and what a message's header says. */
final class Mailbox
{
    /** Roundcube fetches only the header fields that it is asked for. */
    public const FIELDS = 'SOLICITATION-RESULTS SOLICITATION-CONTACT LIST-UNSUBSCRIBE X-GOOGLE-GROUP-ID';
    /** The names that Dovecot's script takes for a junk folder, in any case. JavaScript reads this too. */
    public const JUNK = '(^|[./])(junk|spam|junk e-?mail|junk mail)($|[./])';
    private const NAMES = [
        'newsletters' => 'Newsletters',
        'lists' => 'Lists',
        'unwanted' => 'Unwanted',
        'unsubscribe' => 'Unsubscribe',
        'choices' => 'Choices',
    ];

    /** @param Closure(string): string $translate Gives the text of a key in localization/. */
    public function __construct(private rcmail $roundcube, private Closure $translate)
    {
    }

    /** The name of a place's folder, as the reader sees it. Empty if the site has turned it off. */
    public function nameOf(string $place): string
    {
        $names = (array) $this->roundcube->config->get('nosolicit_folders') + self::NAMES;
        return (string) ($names[$place] ?? '');
    }

    /** @return array<string, string> The name of each place's folder, as IMAP has it. */
    public function folders(): array
    {
        $storage = $this->roundcube->get_storage();
        $folders = ['inbox' => 'INBOX', 'junk' => (string) $this->roundcube->config->get('junk_mbox')];
        foreach (array_keys(self::NAMES) as $place) {
            $name = rcube_charset::convert($this->nameOf($place), RCUBE_CHARSET, 'UTF7-IMAP');
            $folders[$place] = $storage->mod_folder($storage->mod_folder($name, 'out'), 'in');
        }
        return array_diff($folders, ['']);
    }

    /** The place that a folder is, or null for any other. */
    public function placeOf(string $folder): ?string
    {
        $place = array_search($folder, $this->folders(), true);
        return $place ?: (preg_match('~' . self::JUNK . '~i', $folder) ? 'junk' : null);
    }

    public function has(string $place): bool
    {
        $folder = $this->folders()[$place] ?? null;
        return $folder !== null && $this->roundcube->get_storage()->folder_exists($folder);
    }

    /** What to say of a message in this folder, as Notice describes it. */
    public function noticeFor(rcube_message_header $header, string $folder): ?array
    {
        // One name, or several in one string, will do for a list.
        $setting = implode(' ', (array) $this->roundcube->config->get('nosolicit_host_ids'));
        $hosts = preg_split('/[\s,;]+/', $setting, -1, PREG_SPLIT_NO_EMPTY);
        $report = Fields::readReport(
            (array) $header->get('solicitation-results', false),
            (array) $header->get('solicitation-contact', false),
            $hosts,
        );
        $notice = $report === null ? null : (new Notice($report, $hosts !== [], $this->translate))->describe();
        $place = empty($header->flags['NOSOLICIT-CHOSEN']) ? null : $this->placeOf($folder);
        return $place === null ? $notice : Notice::withChoice($notice, $place, $this->nameOf($place), $this->translate);
    }

    public function movesFor(rcube_message_header $header, string $folder): Moves
    {
        $own = array_map('strtolower', array_column($this->roundcube->user->list_emails(), 'email'));
        $isPersonal = $this->roundcube->get_storage()->folder_namespace($folder) === 'personal';
        return new Moves(
            notice: $this->noticeFor($header, $folder),
            isFromOthers: $isPersonal && !in_array(strtolower(self::senderOf($header)), ['', ...$own], true),
            isOfGroup: (bool) $header->get('x-google-group-id', false),
            hasUnsubscribeField: (bool) $header->get('list-unsubscribe', false),
        );
    }

    /** The address in From, or '' if there is none. */
    public static function senderOf(rcube_message_header $header): string
    {
        $addresses = rcube_mime::decode_address_list($header->from, 1, false, null, true);
        return Fields::inert((string) current($addresses));
    }
}

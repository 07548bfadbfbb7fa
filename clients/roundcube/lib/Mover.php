<?php

declare(strict_types=1);

namespace Nosolicit;

use Closure;
use rcmail;
use rcmail_action;
use rcmail_action_mail_index;
use rcube_utils;

/**
 * Answers the requests of nosolicit.js to move messages, and to move them back.
 *
 * Roundcube's own move will not do. It reports success for a message that has gone, does not say
 * where a message went, and puts the next message's buttons under the pointer.
 */
final class Mover
{
    /** The places out of which no button or menu moves a message to Unwanted. */
    public const NOT_TO_UNWANTED = ['junk', 'choices', 'unwanted', 'unsubscribe'];

    /** @var array{from: string, uids: string, to: string}[] The moves that would undo those made so far. */
    private array $wayBack = [];
    /** Whether the server has refused a move. */
    private bool $hasFailed = false;

    /** @param Closure(string): string $translate Gives the text of a key in localization/. */
    public function __construct(private rcmail $roundcube, private Mailbox $mailbox, private Closure $translate)
    {
    }

    /** Moves the messages in `_ids`, each written as UID-FOLDER, to the place in `_place`. */
    public function move(): void
    {
        $place = rcube_utils::get_input_string('_place', rcube_utils::INPUT_POST);
        $target = $this->mailbox->folders()[$place] ?? null;
        $ids = rcube_utils::get_input_value('_ids', rcube_utils::INPUT_POST, true);
        if ($target === null || !is_array($ids)) {
            $this->roundcube->output->show_message('internalerror', 'error');
            return;
        }
        $outcomes = [];
        foreach (rcmail_action::get_uids($ids) as $folder => $uids) {
            $folder = (string) $folder;
            $headers = $this->headersOf($folder, implode(',', (array) $uids));
            $newUids = $this->relocate($folder, array_column($headers, 'uid'), $target);
            if ($newUids === null) {
                continue;
            }
            $this->wayBack[] = ['from' => $target, 'uids' => $newUids, 'to' => $folder];
            $source = $this->mailbox->placeOf($folder);
            $isIgnored = $place === 'unsubscribe' && !$this->isMarkedUnwanted($target, $newUids);
            foreach ($headers as $header) {
                $moves = $this->mailbox->movesFor($header, $folder);
                $keys = $isIgnored ? ['onlymoved'] : $moves->outcomeKeys($source, $place);
                $outcomes[] = ['keys' => $keys, 'sender' => Mailbox::senderOf($header)];
            }
        }
        $this->answer($this->describe($outcomes, $place), false);
    }

    /** Makes the moves in `_moves`, which an earlier answer gave as the way back. */
    public function undo(): void
    {
        foreach ((array) rcube_utils::get_input_value('_moves', rcube_utils::INPUT_POST, true) as $move) {
            $parts = [$move['from'] ?? null, $move['uids'] ?? null, $move['to'] ?? null];
            if (array_filter($parts, 'is_string') === $parts) {
                $this->moveBack(...$parts);
            }
        }
        $this->answer(($this->translate)('undone'), true);
    }

    /**
     * A move from Unwanted to a folder of the reader's own is tidying, and takes no choice back. So
     * such a message goes by way of the place that it would have without a choice.
     */
    private function moveBack(string $from, string $uids, string $to): void
    {
        $isDirect = $this->mailbox->placeOf($to) !== null;
        $folders = $this->mailbox->folders();
        $uidsByStop = [];
        foreach ($this->headersOf($from, $uids) as $header) {
            $place = $this->mailbox->movesFor($header, $from)->usualPlace();
            $uidsByStop[$isDirect ? $to : ($folders[$place] ?? 'INBOX')][] = $header->uid;
        }
        foreach ($uidsByStop as $stop => $group) {
            $newUids = $this->relocate($from, $group, (string) $stop);
            if ($newUids !== null && !$isDirect) {
                $newUids = $this->relocate((string) $stop, [$newUids], $to);
            }
            if ($newUids !== null) {
                $this->wayBack[] = ['from' => $to, 'uids' => $newUids, 'to' => $from];
            }
        }
    }

    /** Whether Dovecot learnt from a move. It does not if the folder Unsubscribe is only the reader's own. */
    private function isMarkedUnwanted(string $folder, string $uids): bool
    {
        $flags = array_column($this->headersOf($folder, $uids), 'flags');
        return array_column($flags, 'NOSOLICIT-MOVED-UNWANTED') !== [];
    }

    /** @return \rcube_message_header[] The headers of those messages that are still there. */
    private function headersOf(string $folder, string $uids): array
    {
        $isSet = preg_match('/^\d+([,:]\d+)*$/D', $uids);
        return $isSet ? $this->roundcube->get_storage()->fetch_headers($folder, $uids, false, true) : [];
    }

    /** @return ?string The messages' new UIDs, or null if none was moved. */
    private function relocate(string $from, array $uids, string $to): ?string
    {
        $storage = $this->roundcube->get_storage();
        if ($uids === [] || $from === $to) {
            return null;
        }
        if (!$storage->move_message(implode(',', $uids), $to, $from)) {
            $this->hasFailed = true;
            rcmail_action::display_server_error('errormoving');
            return null;
        }
        // The server names no new UIDs if another client took the messages away just now.
        return $storage->conn->data['COPYUID'][1] ?? null;
    }

    /** @param array{keys: string[], sender: string}[] $outcomes One for each message that was moved. */
    private function describe(array $outcomes, string $place): string
    {
        $keys = array_unique(array_merge(...array_column($outcomes, 'keys')));
        if (count($outcomes) > 1 && $keys !== ['onlymoved']) {
            $keys = ['severalfolder', ...array_intersect($keys, ['personblocked'])];
        }
        // Later mail does not go to Unsubscribe, but to Unwanted.
        $named = $place === 'unsubscribe' && $keys !== ['onlymoved'] ? 'unwanted' : $place;
        return strtr(implode(' ', array_map($this->translate, $keys)), [
            '$sender' => $outcomes[0]['sender'] ?? '',
            '$folder' => $this->mailbox->nameOf($named),
            '$unwanted' => $this->mailbox->nameOf('unwanted'),
            '$count' => count($outcomes),
        ]);
    }

    /** Sends the Outcome of types.d.ts, unless the server's error says it all. */
    private function answer(string $text, bool $isUndo): void
    {
        if ($this->hasFailed && $this->wayBack === []) {
            return;
        }
        $storage = $this->roundcube->get_storage();
        if ($storage->get_search_set()) {
            $_SESSION['search'] = $storage->refresh_search();
        }
        $unread = [];
        foreach ($this->wayBack as $move) {
            foreach ([$move['from'], $move['to']] as $folder) {
                $count = rcmail_action_mail_index::send_unread_count($folder, true);
                $unread[] = ['folder' => $folder, 'count' => $count];
            }
        }
        $this->roundcube->output->command('plugin.nosolicit-outcome', [
            'text' => $this->wayBack === [] ? ($this->translate)('gone') : $text,
            'isUndo' => $isUndo,
            'wayBack' => $this->wayBack,
            'unread' => $unread,
        ]);
    }
}

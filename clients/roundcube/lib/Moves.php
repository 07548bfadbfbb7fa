<?php

declare(strict_types=1);

namespace Nosolicit;

/**
 * Says which moves make sense for one message, and what Dovecot learns from each, as keys of
 * localization/. The plugin does not know a message's stream, so the words hold for any.
 */
final class Moves
{
    /**
     * @param ?array $notice As Notice describes the message.
     * @param bool $isFromOthers Whether it has a sender who is not the reader, and lies in a folder of their own.
     * @param bool $isOfGroup Whether it came through a Google Group, which is often a team's address.
     * @param bool $hasUnsubscribeField Whether it has List-Unsubscribe.
     */
    public function __construct(
        private ?array $notice,
        private bool $isFromOthers,
        private bool $isOfGroup,
        private bool $hasUnsubscribeField,
    ) {
    }

    public function teaches(): bool
    {
        return $this->isFromOthers && !$this->hasClass('bounce', 'autoreply');
    }

    /**
     * @param ?string $place Where the message is. Null for any other folder.
     * @param bool $canUnsubscribe Whether the site has that folder, and has not asked for this message yet.
     * @return string[] The places to offer.
     */
    public function offered(?string $place, bool $canUnsubscribe): array
    {
        if (!$this->teaches()) {
            return [];
        }
        // Mail with no label at all is likely a letter, which teaches nothing in Newsletters.
        $sorted = isset($this->notice['kind']) ? [$this->hasClass('list') ? 'lists' : 'newsletters'] : [];
        $unsubscribe = $canUnsubscribe && $this->hasUnsubscribeField ? ['unsubscribe'] : [];
        return match ($place) {
            'junk', 'choices' => [],
            'inbox' => [...$sorted, 'unwanted', ...$unsubscribe],
            'newsletters', 'lists' => ['inbox', 'unwanted', ...$unsubscribe],
            'unwanted' => ['inbox', ...$sorted, ...$unsubscribe],
            'unsubscribe' => ['inbox', ...$sorted],
            null => ['unwanted', ...$unsubscribe],
        };
    }

    /** The words before the buttons, which say whose mail they are about. */
    public function headingKey(): string
    {
        return $this->hasClass('list') ? 'aboutlist' : 'aboutsender';
    }

    public function buttonKey(string $target): string
    {
        return match (true) {
            $target === 'inbox' => 'toinbox',
            $target === 'unsubscribe' => 'unsubscribe',
            $this->whom($target) === 'writer' => 'writertofolder',
            default => 'tofolder',
        };
    }

    /** Where the message goes while the reader has made no choice. */
    public function usualPlace(): string
    {
        if ($this->hasClass('list')) {
            return 'lists';
        }
        return empty($this->notice['isSorted']) ? 'inbox' : 'newsletters';
    }

    /** @return string[] The sentences that say what will happen after a move from $place to $target. */
    public function outcomeKeys(?string $place, string $target): array
    {
        if (!$this->teaches()) {
            return ['onlymoved'];
        }
        $whom = $this->whom($target);
        if ($target === 'inbox') {
            return ["{$whom}inbox"];
        }
        $keys = ["{$whom}folder"];
        if ($whom === 'sender' && !$this->hasClass('newsletter')) {
            $keys[] = self::hides($target) ? 'personblocked' : 'personspared';
        }
        // Tidying the inbox does not lift an Unwanted choice.
        if ($place === 'inbox' && !self::hides($target)) {
            $keys[] = 'unlessunwanted';
        }
        return $target === 'unsubscribe' ? [...$keys, 'willask'] : $keys;
    }

    /** Whose mail a move to this place is about. */
    private function whom(string $target): string
    {
        if ($this->hasClass('list')) {
            return $this->isOfGroup && self::hides($target) ? 'writer' : 'list';
        }
        // A receipt with an unsubscribe field may be an offer, so its move teaches about mailings.
        $isReceipt = in_array('receipt subject', $this->notice['signs'] ?? [], true);
        return $isReceipt && $this->hasUnsubscribeField && $target !== 'inbox' ? 'mailings' : 'sender';
    }

    private function hasClass(string ...$names): bool
    {
        return in_array($this->notice['builtIn'] ?? null, $names, true);
    }

    private static function hides(string $target): bool
    {
        return $target === 'unwanted' || $target === 'unsubscribe';
    }
}

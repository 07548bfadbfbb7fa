<?php

declare(strict_types=1);

namespace Nosolicit;

use Closure;

/** Puts the contacts of a report into words, as one row of a Notice. */
final class Contacts
{
    /** How many contacts are shown before the rest are folded. */
    private const UNFOLDED = 3;
    /** A global number without separators: its country code (ITU-T E.164), and the rest. */
    private const PLAIN_NUMBER = '/^(\+(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|\d{3}))(\d+)$/';

    /** @param Closure(string): string $translate Gives the text of a key in localization/. */
    public function __construct(private Closure $translate)
    {
    }

    public function row(array $contact): array
    {
        $points = array_map([$this, 'pointRuns'], $contact['points']);
        $folded = array_splice($points, self::UNFOLDED);
        $runs = [['text' => $this->text('reach')]];
        foreach ($points as $index => $point) {
            array_push($runs, ['text' => $index === 0 ? ' ' : '; '], ...$point);
        }
        return [
            'runs' => $runs,
            'toggle' => $this->text($folded === [] ? 'details' : 'morecontacts', ['$count' => count($folded)]),
            'inner' => [
                ...array_map(fn (array $point): array => ['runs' => $point], $folded),
                ['runs' => [['text' => $this->text('contactowner', ['$address' => $contact['address']])]]],
                ['runs' => [['text' => $this->text($contact['dnssec'] ? 'contactvalidated' : 'contactnotvalidated')]]],
            ],
        ];
    }

    private function pointRuns(array $point): array
    {
        $uri = $point['uri'];
        $runs = [['text' => Fields::webHost($uri) ?? self::readableUri($uri), 'href' => $uri]];
        if ($point['name'] !== null) {
            array_push($runs, ['text' => ', '], ['text' => $point['name'], 'style' => 'name']);
        }
        if ($point['unused']) {
            $runs[] = ['text' => ' ' . $this->text('unused')];
        }
        return $runs;
    }

    /** A URI as people write it: an address or a number needs no scheme, and digits come in groups. */
    private static function readableUri(string $uri): string
    {
        [$scheme, $text] = explode(':', $uri, 2);
        $scheme = strtolower($scheme);
        if (preg_match(self::PLAIN_NUMBER, $text, $number)) {
            $text = $number[1] . ' ' . preg_replace('/\B(?=(\d{3})*\d{4}$)/', ' ', $number[2]);
        }
        return $scheme === 'tel' || $scheme === 'mailto' ? $text : "{$scheme}:{$text}";
    }

    private function text(string $key, array $values = []): string
    {
        return strtr(($this->translate)($key), $values);
    }
}

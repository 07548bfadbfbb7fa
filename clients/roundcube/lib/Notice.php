<?php

declare(strict_types=1);

namespace Nosolicit;

use Closure;

/**
 * Puts a report of Fields into words. The result is plain data, which View turns into HTML.
 *
 * A row is a line of the notice. It has 'runs', and may have a 'toggle', which is the text to
 * click for its 'inner' rows. A run is a piece of a sentence. It has a 'text', and may have an
 * 'href' or a 'style'.
 */
final class Notice
{
    /** How many classes are shown before the rest are folded. */
    private const UNFOLDED = 3;
    private const BUILT_IN = '/^alt\.nosolicit\.(newsletter|list|automated|autoreply|bounce)$/';
    /** Where a built-in class is explained unless the site has a page of its own. No recipient reads those. */
    private const STANDARDS = 'https://www.rfc-editor.org/rfc/';
    private const SOURCES = ['header', 'received', 'label'];
    private const FAILURES = ['none', 'permerror', 'temperror'];

    /** How sentences name the server that wrote the report. */
    private string $server;

    /**
     * @param bool $isOwnServer Whether the configuration names the report's host.
     * @param Closure(string): string $translate Gives the text of a key in localization/.
     */
    public function __construct(private array $report, bool $isOwnServer, private Closure $translate)
    {
        $this->server = $this->text($isOwnServer ? 'ownserver' : 'namedserver', ['$host' => $report['host']]);
    }

    /**
     * Null if there is nothing to say. `kind` is what the badge names, `builtIn` and `signs` are the
     * server's own class, and `isSorted` is whether the classes alone take the message out of the inbox.
     *
     * @return ?array{kind: ?string, builtIn: ?string, signs: string[], isSorted: bool, label: string,
     *     summary: string, rows: array[]}
     */
    public function describe(): ?array
    {
        ['classes' => $classes, 'more' => $more, 'contact' => $contact] = $this->report;
        if ($classes === [] && $more === 0) {
            return null;
        }
        usort($classes, fn (array $a, array $b): int => self::rank($a) <=> self::rank($b));
        $rows = array_map([$this, 'classRow'], $classes);
        $folded = array_splice($rows, self::UNFOLDED);
        $unlisted = $more > 0 ? [$this->sentence('unlisted', ['$server' => $this->server, '$count' => $more])] : [];
        if ($folded === []) {
            array_push($rows, ...$unlisted);
        } else {
            $toggle = $this->text('morelabels', ['$count' => count($folded) + $more]);
            $rows[] = ['runs' => [], 'toggle' => $toggle, 'inner' => [...$folded, ...$unlisted]];
        }
        if (!empty($contact['points'])) {
            $rows[] = (new Contacts($this->translate))->row($contact);
        }
        $kinds = array_map([self::class, 'kindOf'], $classes);
        // The badge warns of adult mail, whatever else the message is.
        $adult = array_search('adult', $kinds, true);
        $kind = $adult === false ? (current(array_filter($kinds)) ?: 'other') : 'adult';
        $named = $adult === false ? $rows[0] : $this->classRow($classes[$adult]);
        $words = array_filter($named['runs'], fn (array $run): bool => !isset($run['href']));
        $own = current(array_filter($classes, [self::class, 'builtIn'])) ?: null;
        return [
            'kind' => $kind,
            'builtIn' => $own === null ? null : self::builtIn($own),
            'signs' => $own['because'] ?? [],
            'isSorted' => array_filter($classes, [self::class, 'leavesInbox']) !== [],
            'label' => $this->text("{$kind}title"),
            'summary' => trim(implode('', array_column($words, 'text'))),
            'rows' => $rows,
        ];
    }

    /**
     * Adds that the reader's own choice filed the message. Mail with no class gets a notice of that alone.
     * Nothing is added in a folder that no choice fills, or for mail that would be in the inbox anyway.
     *
     * @param string $folder The name of the place's folder.
     * @param Closure(string): string $translate
     */
    public static function withChoice(?array $notice, string $place, string $folder, Closure $translate): ?array
    {
        if ($place === 'inbox' && !empty($notice['isSorted'])) {
            $sentence = $translate('choseninbox');
        } elseif (in_array($place, ['newsletters', 'lists', 'unwanted'], true)) {
            $sentence = strtr($translate('chosenfolder'), ['$folder' => $folder]);
        } else {
            return $notice;
        }
        $title = $translate('chosentitle');
        $notice ??= ['kind' => null, 'label' => $title, 'summary' => "{$title}. {$sentence}", 'rows' => []];
        $notice['rows'][] = ['runs' => [['text' => "{$title}. ", 'style' => 'title'], ['text' => $sentence]]];
        return $notice;
    }

    /** The name of a built-in class. The same keyword from a sender is only a claim. */
    private static function builtIn(array $entry): ?string
    {
        $isLabel = in_array('label', $entry['sources'], true);
        return $isLabel && preg_match(self::BUILT_IN, $entry['class'], $match) ? $match[1] : null;
    }

    /** @return string[] The parts of a class after its owner's domain, which com.adv is in com.adv.news. */
    private static function ownParts(array $entry): array
    {
        $parts = explode('.', $entry['class']);
        return array_slice($parts, min(2, count($parts) - 1));
    }

    /** Whether Dovecot files mail of this class into Newsletters or Lists, where no choice says otherwise. */
    private static function leavesInbox(array $entry): bool
    {
        $isAdvertising = in_array('adv', self::ownParts($entry), true);
        return $isAdvertising || in_array(self::builtIn($entry), ['newsletter', 'list'], true);
    }

    /** The kind of mail, if we have a word for it. */
    private static function kindOf(array $entry): ?string
    {
        $own = self::ownParts($entry);
        return match (true) {
            in_array('adlt', $own, true) => 'adult',
            in_array('adv', $own, true) => 'advertising',
            default => self::builtIn($entry),
        };
    }

    /** The place of a class among the rows, so that no number of claims folds the server's word away. */
    private static function rank(array $entry): int
    {
        return match (true) {
            in_array('label', $entry['sources'], true) => 0,
            self::kindOf($entry) === 'adult' => 1,
            self::kindOf($entry) !== null => 2,
            default => 3,
        };
    }

    private function classRow(array $entry): array
    {
        $kind = self::kindOf($entry);
        $title = $kind === null ? [] : [['text' => $this->text("{$kind}title") . '. ', 'style' => 'title']];
        $link = [];
        if ($entry['uri'] !== null) {
            $text = $this->text('meaning', ['$host' => Fields::webHost($entry['uri'])]);
            $link[] = ['text' => $text, 'href' => $entry['uri']];
        }
        $lookup = $this->sentence(self::lookupKey($entry));
        $values = ['$server' => $this->server, '$class' => $entry['class']];

        if (self::builtIn($entry) !== null) {
            $isStandard = str_starts_with($entry['uri'] ?? '', self::STANDARDS);
            return [
                'runs' => [...$title, ['text' => $this->text("{$kind}sentence", $values)]],
                'toggle' => $this->text('why'),
                'inner' => $this->reasonRows($entry['because'], $isStandard ? [] : $link),
            ];
        }
        $others = array_intersect(self::SOURCES, $entry['sources']);
        $first = array_shift($others) ?? 'unknown';
        $claims = $this->text("{$first}source", $values) . ' ';
        foreach ($others as $source) {
            $claims .= $this->text("{$source}too", $values) . ' ';
        }
        return [
            'runs' => [...$title, ['text' => $claims], ...$link],
            'toggle' => $this->text('details'),
            'inner' => [$this->sentence($first === 'label' ? 'siterule' : 'onlyaclaim'), $lookup],
        ];
    }

    /** The answer to "Why?". Without signs, one of the site's rules gave the class. */
    private function reasonRows(array $signs, array $link): array
    {
        if ($signs === []) {
            return [['runs' => [['text' => $this->text('siterule') . ' '], ...$link]]];
        }
        $reasons = implode(' ', array_map($this->translate, Reasons::keysFor($signs)));
        return [
            ['runs' => [['text' => "{$reasons} "], ...$link]],
            $this->sentence('guess') + [
                'toggle' => $this->text('details'),
                'inner' => [$this->sentence('signs', ['$signs' => implode(', ', $signs)])],
            ],
        ];
    }

    /** The key of the sentence that says how the search for an explanation went. */
    private static function lookupKey(array $entry): string
    {
        if ($entry['uri'] !== null) {
            return $entry['dnssec'] ? 'validated' : 'notvalidated';
        }
        return in_array($entry['result'], self::FAILURES, true) ? "{$entry['result']}result" : 'nolink';
    }

    private function sentence(string $key, array $values = []): array
    {
        return ['runs' => [['text' => $this->text($key, $values)]]];
    }

    /** Replaces all placeholders in one pass, so that a value that looks like one stays as it is. */
    private function text(string $key, array $values = []): string
    {
        return strtr(($this->translate)($key), $values);
    }
}

<?php

declare(strict_types=1);

namespace Nosolicit;

/**
 * Reads the Solicitation-Results and Solicitation-Contact fields, by the grammar in
 * docs/headers.md. The values must be raw, as a decoded caller name could look like syntax.
 * Unknown items are ignored, and a URI that must not become a link is left out.
 */
final class Fields
{
    /** The name under which a comment of encoded words is kept among the items. */
    private const COMMENT = '()';
    private const HOST_ID = '/^\s*([\w.:-]{1,253})\s*;/';
    /** An item, a comment, a semicolon, or something to ignore. */
    private const TOKEN = '/
        (?<name>[a-z][\w-]*+) = (?| "([^"]*+)" | <([^>]*+)> | ([^\s;"<(]++) )
        | \( (?<comment>[^)]*+) \)
        | ; | "[^"]*+"? | <[^>]*+>? | \([^)]*+ | [^\s;"<(]++
    /ix';
    private const CLASS_NAME = '/^[a-z][\w.-]*$/D';
    private const URI = '/^([a-z][a-z0-9]*):[\w.~:\/?#[\]@!$&\'()*+,;=%-]+$/iD';
    /** A web URI up to the end of its authority, which has no user information. */
    private const WEB_URI = '~^(?:https?|ftp)://([\w.-]+|\[[0-9a-f:.]+\])(?::\d*)?(?:[/?#]|$)~iD';
    private const WEB_SCHEMES = ['http', 'https', 'ftp'];
    private const CONTACT_SCHEMES = [
        'mailto', 'tel', 'fax', 'sms', 'sip', 'sips', 'h323', 'http', 'https', 'ldap', 'ldaps', 'xmpp', 'im',
    ];
    /** Controls, line separators and changes of direction. */
    private const ACTIVE_CHARACTERS = '/[\p{Cc}\x{61c}\x{200e}\x{200f}\x{2028}-\x{202e}\x{2066}-\x{2069}]/u';

    /**
     * What the topmost believed server says, or null if there is none.
     *
     * @param string[] $results The values of the Solicitation-Results fields, from the top.
     * @param string[] $contacts The same for Solicitation-Contact.
     * @param string[] $believedHosts If this is empty, any host is believed.
     * @return ?array{host: string, action: ?string, rule: ?string, more: int, classes: array[], contact: ?array}
     */
    public static function readReport(array $results, array $contacts, array $believedHosts): ?array
    {
        $fields = self::readFields($results, array_map('strtolower', $believedHosts));
        if ($fields === []) {
            return null;
        }
        ['host' => $host, 'head' => $head] = $fields[0];
        $own = array_filter($fields, fn (array $field): bool => $field['host'] === $host);
        return [
            'host' => $host,
            'action' => $head['action'] ?? null,
            'rule' => $head['rule'] ?? null,
            'more' => preg_match('/^\d{1,9}$/D', $head['more'] ?? '') ? (int) $head['more'] : 0,
            'classes' => self::readEntries($own, [self::class, 'readClass']),
            'contact' => self::readContact(self::readFields($contacts, [$host])),
        ];
    }

    /** The host of an http, https or ftp URI, or null if it has none that can be shown faithfully. */
    public static function webHost(string $uri): ?string
    {
        return preg_match(self::WEB_URI, $uri, $match) ? strtolower($match[1]) : null;
    }

    /**
     * The fields that begin with one of these hosts, or with any host if none is given.
     *
     * @return array{host: string, head: string[], entries: string[][]}[]
     */
    private static function readFields(array $values, array $hosts): array
    {
        $fields = [];
        foreach ($values as $value) {
            $host = preg_match(self::HOST_ID, $value, $start) ? strtolower($start[1]) : null;
            if ($host !== null && ($hosts === [] || in_array($host, $hosts, true))) {
                $segments = self::readSegments(substr($value, strlen($start[0])));
                $fields[] = ['host' => $host, 'head' => $segments[0], 'entries' => array_slice($segments, 1)];
            }
        }
        return $fields;
    }

    /** @return string[][] The items between each two semicolons, by name. */
    private static function readSegments(string $text): array
    {
        preg_match_all(self::TOKEN, $text, $tokens, PREG_SET_ORDER | PREG_UNMATCHED_AS_NULL);
        $segments = [];
        $items = [];
        foreach ($tokens as $token) {
            if ($token[0] === ';') {
                $segments[] = $items;
                $items = [];
            } elseif ($token['name'] !== null) {
                $items[strtolower($token['name'])] = $token[2];
            } elseif (str_starts_with($token['comment'] ?? '', '=?')) {
                $items[self::COMMENT] = $token['comment'];
            }
        }
        return [...$segments, $items];
    }

    /** What $read makes of each entry of these fields, unless that is null. */
    private static function readEntries(array $fields, callable $read): array
    {
        return array_values(array_filter(array_map($read, array_merge(...array_column($fields, 'entries')))));
    }

    /** @return ?array{class: string, sources: string[], result: ?string, dnssec: bool, uri: ?string, because: string[]} */
    private static function readClass(array $items): ?array
    {
        if (!preg_match(self::CLASS_NAME, $items['class'] ?? '')) {
            return null;
        }
        $result = $items['result'] ?? null;
        return [
            'class' => $items['class'],
            'sources' => self::splitList($items['source'] ?? ''),
            'result' => $result,
            'dnssec' => ($items['dnssec'] ?? '') === 'yes',
            'uri' => $result === 'found' ? self::linkable($items['uri'] ?? '', self::WEB_SCHEMES) : null,
            'because' => self::splitList($items['because'] ?? ''),
        ];
    }

    /** @return ?array{address: string, result: ?string, dnssec: bool, points: array[]} */
    private static function readContact(array $fields): ?array
    {
        $head = $fields[0]['head'] ?? [];
        if (($head['address'] ?? '') === '') {
            return null;
        }
        return [
            'address' => self::inert($head['address']),
            'result' => $head['result'] ?? null,
            'dnssec' => ($head['dnssec'] ?? '') === 'yes',
            'points' => self::readEntries($fields, [self::class, 'readPoint']),
        ];
    }

    /** @return ?array{uri: string, name: ?string, unused: bool} */
    private static function readPoint(array $items): ?array
    {
        $uri = self::linkable($items['uri'] ?? '', self::CONTACT_SCHEMES);
        if ($uri === null) {
            return null;
        }
        $name = self::inert($items['name'] ?? self::decodeWords($items[self::COMMENT] ?? ''));
        return ['uri' => $uri, 'name' => $name === '' ? null : $name, 'unused' => ($items['unused'] ?? '') === 'yes'];
    }

    /** The URI, if it may be a link. */
    private static function linkable(string $uri, array $schemes): ?string
    {
        $scheme = preg_match(self::URI, $uri, $match) ? strtolower($match[1]) : '';
        $lacksHost = in_array($scheme, self::WEB_SCHEMES, true) && self::webHost($uri) === null;
        return in_array($scheme, $schemes, true) && !$lacksHost ? $uri : null;
    }

    /** The bytes of RFC 2047 encoded words in UTF-8 and base64, or '' if they are malformed. */
    private static function decodeWords(string $comment): string
    {
        preg_match_all('~=\?utf-8\?b\?([a-z0-9+/=]*)\?=~i', $comment, $words);
        $bytes = '';
        foreach ($words[1] as $word) {
            $piece = base64_decode($word, true);
            if ($piece === false) {
                return '';
            }
            $bytes .= $piece;
        }
        return $bytes;
    }

    /** @return string[] */
    private static function splitList(string $list): array
    {
        return array_values(array_diff(array_map([self::class, 'inert'], explode(',', $list)), ['']));
    }

    /** The text with a space for each character that would act on the display, or '' if it is not UTF-8. */
    public static function inert(string $text): string
    {
        return trim(preg_replace(self::ACTIVE_CHARACTERS, ' ', $text) ?? '');
    }
}

<?php

declare(strict_types=1);

namespace Nosolicit;

/** Turns the rows of a Notice into HTML. All text is escaped here. */
final class View
{
    /**
     * @param string $moves HTML, from moves().
     * @param string $name What a screen reader calls the banner.
     */
    public static function banner(array $rows, string $moves, string $name): string
    {
        // Elastic turns the links of any box without "ui alert" into buttons.
        $start = '<section class="nosolicit ui alert" aria-label="' . self::escape($name) . '">';
        return $start . self::rows($rows) . $moves . '</section>';
    }

    /**
     * @param string $id The message that the buttons move, as UID-FOLDER.
     * @param array<string, string> $buttons Each button's text, by the place that it moves the message to.
     * @param string $link HTML, from folderLink().
     */
    public static function moves(string $id, string $heading, array $buttons, string $link): string
    {
        [$id, $heading] = [self::escape($id), self::escape($heading)];
        $html = "<span aria-hidden=\"true\">{$heading}</span>";
        foreach ($buttons as $place => $text) {
            $html .= " <button type=\"button\" value=\"{$place}\">" . self::escape($text) . '</button>';
        }
        $attributes = "class=\"nosolicit-moves\" role=\"group\" aria-label=\"{$heading}\" data-message=\"{$id}\"";
        return "<div {$attributes}>{$html} {$link}</div>";
    }

    /** A link to one of the reader's folders, which leaves the frame that it may be in. */
    public static function folderLink(string $url, string $text): string
    {
        return '<a href="' . self::escape($url) . '" target="_top">' . self::escape($text) . '</a>';
    }

    private static function rows(array $rows): string
    {
        $html = '';
        foreach ($rows as $row) {
            $html .= '<div>' . implode('', array_map([self::class, 'run'], $row['runs']));
            if (isset($row['toggle'])) {
                $summary = '<summary>' . self::escape($row['toggle']) . '</summary>';
                $html .= ' <details>' . $summary . self::rows($row['inner']) . '</details>';
            }
            $html .= '</div>';
        }
        return $html;
    }

    private static function run(array $run): string
    {
        $text = self::escape($run['text']);
        if (isset($run['href'])) {
            $uri = self::escape($run['href']);
            return "<a href=\"{$uri}\" title=\"{$uri}\" target=\"_blank\" rel=\"noopener noreferrer\">{$text}</a>";
        }
        return match ($run['style'] ?? null) {
            'title' => "<strong>{$text}</strong>",
            // A name in a right-to-left script must not reorder the words around it.
            'name' => "<bdi>{$text}</bdi>",
            null => $text,
        };
    }

    private static function escape(string $text): string
    {
        return htmlspecialchars($text, ENT_QUOTES | ENT_SUBSTITUTE, 'UTF-8');
    }
}

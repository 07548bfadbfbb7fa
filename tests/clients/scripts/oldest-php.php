<?php

// Fails if one of the named files uses syntax or a function that PHP 8.0 may lack. Debian has no such
// PHP, so this reads the tokens with a newer one. It does not see changes in behaviour.

declare(strict_types=1);

// The built-in functions that the plugin may use. Add one only if its manual page gives 8.0 or older.
const FUNCTIONS = [
    'array_column', 'array_diff', 'array_filter', 'array_flip', 'array_intersect', 'array_intersect_key',
    'array_keys', 'array_map', 'array_merge', 'array_push', 'array_search', 'array_shift', 'array_slice',
    'array_splice', 'array_unique', 'array_values', 'base64_decode', 'count', 'current', 'explode',
    'htmlspecialchars', 'implode', 'in_array', 'is_array', 'is_string', 'min', 'preg_match', 'preg_match_all',
    'preg_replace', 'preg_split', 'str_starts_with', 'strlen', 'strtolower', 'strtr', 'substr', 'trim', 'usort',
];

// Expressions for a file's tokens, which are joined by spaces. Each string stands as STRING.
const LATER_SYNTAX = [
    'readonly' => '/ readonly /i',
    'an enum' => '/ enum \w+ [{:i]/i',
    'a first-class callable' => '/ \( \.\.\. \) /',
    'an octal number with 0o' => '/ 0o\d/i',
    'a final or typed constant' => '/ final (\w+ )?const | const (\? )?\w+ \w+ = /i',
    'a constant named by an expression' => '/ :: \{ /',
    'never, true, false or null as a type' => '/ function [^{;]*\) : (never|true|false|null) [{;]/i',
    'an intersection type' => '/ [A-Z][\w\\\\]* & [A-Z\\\\][\w\\\\]* [$)&{]/',
    'new in a default value' => '/ (function (\w+ )?\( [^{;]*|const \w+ |static \$\w+ )= new /i',
];

$faults = [];
foreach (array_slice($argv, 1) as $file) {
    $tokens = PhpToken::tokenize(file_get_contents($file), TOKEN_PARSE);
    $tokens = array_values(array_filter($tokens, fn (PhpToken $token): bool => !$token->isIgnorable()));
    $text = ' ';
    foreach ($tokens as $index => $token) {
        $text .= $token->is([T_CONSTANT_ENCAPSED_STRING, T_ENCAPSED_AND_WHITESPACE]) ? 'STRING ' : "{$token->text} ";
        $before = $tokens[$index - 1]->text ?? '';
        $isCall = $token->is([T_STRING, T_NAME_FULLY_QUALIFIED]) && ($tokens[$index + 1]->text ?? '') === '('
            && !in_array($before, ['->', '?->', '::', 'function', 'new'], true);
        $name = trim($token->text, '\\\'"');
        // A string may name a function too. Short words, such as 'key', seldom do.
        $isCallable = $token->is(T_CONSTANT_ENCAPSED_STRING) && str_contains($name, '_') && function_exists($name);
        if (($isCall || $isCallable) && !in_array($name, FUNCTIONS, true)) {
            $faults[] = "{$file}:{$token->line}: {$name} is not among the functions known to be in PHP 8.0\n";
        }
    }
    foreach (LATER_SYNTAX as $what => $pattern) {
        if (preg_match($pattern, $text)) {
            $faults[] = "{$file}: {$what} needs a later PHP than 8.0\n";
        }
    }
}
echo implode('', $faults);
exit($faults === [] ? 0 : 1);

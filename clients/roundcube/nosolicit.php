<?php

/**
 * Shows what the nosolicit milter found out about a message: a banner above the message, and a
 * badge in the message list. The banner offers the moves by which a reader corrects a sender.
 * This file holds the hooks. In lib/, only Mailbox and Mover depend on Roundcube.
 *
 * @license GPL-3.0-or-later
 */

declare(strict_types=1);

use Nosolicit\Mailbox;
use Nosolicit\Mover;
use Nosolicit\View;

require_once __DIR__ . '/lib/Contacts.php';
require_once __DIR__ . '/lib/Fields.php';
require_once __DIR__ . '/lib/Mailbox.php';
require_once __DIR__ . '/lib/Mover.php';
require_once __DIR__ . '/lib/Moves.php';
require_once __DIR__ . '/lib/Notice.php';
require_once __DIR__ . '/lib/Reasons.php';
require_once __DIR__ . '/lib/View.php';

class nosolicit extends rcube_plugin
{
    /** The values of the preference nosolicit_banner. */
    private const BANNER_MODES = ['always', 'unlessautomated', 'never'];

    /** @var string */
    public $task = 'mail|settings';

    private rcmail $roundcube;
    private Mailbox $mailbox;

    public function init(): void
    {
        $this->load_config();
        $this->add_texts('localization/');
        $translate = fn (string $key): string => $this->gettext($key);
        $this->roundcube = rcmail::get_instance();
        $this->mailbox = new Mailbox($this->roundcube, $translate);
        if ($this->roundcube->task === 'settings') {
            $this->add_hook('preferences_list', [$this, 'showPreferences']);
            $this->add_hook('preferences_save', [$this, 'savePreference']);
            return;
        }
        $this->add_hook('storage_init', [$this, 'fetchFields']);
        $this->add_hook('messages_list', [$this, 'addBadges']);
        $this->add_hook('message_objects', [$this, 'addBanner']);

        $isPage = in_array($this->roundcube->action, ['', 'index', 'show', 'preview'], true);
        if ($isPage) {
            $this->include_stylesheet('nosolicit.css');
            $this->include_script('nosolicit.js');
        }
        if ($this->setting('nosolicit_choices')) {
            $mover = new Mover($this->roundcube, $this->mailbox, $translate);
            $this->register_action('plugin.nosolicit-move', [$mover, 'move']);
            $this->register_action('plugin.nosolicit-undo', [$mover, 'undo']);
            if ($isPage) {
                $this->addMenuItem();
            }
        }
    }

    private function addMenuItem(): void
    {
        $this->add_button([
            'type' => 'link-menuitem',
            'command' => 'plugin.nosolicit-unwanted',
            'content' => rcube::Q($this->mailbox->nameOf('unwanted')),
            'title' => 'nosolicit.unwantedhelp',
            'class' => 'nosolicit-unwanted disabled',
            'classact' => 'nosolicit-unwanted active',
        ], 'messagemenu');
        $this->roundcube->output->add_label('close', 'movingmessage', 'nosolicit.undo', 'nosolicit.undone');
        // The folders' prefix is known only once Roundcube has opened the mailbox.
        $this->add_hook('render_page', function (array $args): array {
            $barred = array_intersect_key($this->mailbox->folders(), array_flip(Mover::NOT_TO_UNWANTED));
            $this->roundcube->output->set_env('nosolicit_barred', array_values($barred));
            $this->roundcube->output->set_env('nosolicit_junk', Mailbox::JUNK);
            return $args;
        });
    }

    public function fetchFields(array $args): array
    {
        $args['fetch_headers'] = trim(($args['fetch_headers'] ?? '') . ' ' . Mailbox::FIELDS);
        return $args;
    }

    /** Hands each row's badge to nosolicit.js. */
    public function addBadges(array $args): array
    {
        foreach ($args['messages'] ?? [] as $header) {
            $folder = $header->folder ?? $this->roundcube->get_storage()->get_folder();
            $notice = $this->mailbox->noticeFor($header, (string) $folder);
            if ($notice !== null) {
                $badge = ['label' => $notice['label'], 'summary' => $notice['summary']];
                $header->list_flags['extra_flags']['nosolicit'] = $badge;
            }
        }
        return $args;
    }

    public function addBanner(array $args): array
    {
        $message = $args['message'];
        // A message with a context is an attachment. No milter has removed forged fields from it.
        $notice = $message->context === null ? $this->mailbox->noticeFor($message->headers, $message->folder) : null;
        $mode = $this->setting('nosolicit_banner');
        $isOff = $mode === 'never' || ($mode === 'unlessautomated' && ($notice['kind'] ?? null) === 'automated');
        if ($notice !== null && !$isOff) {
            $moves = $this->setting('nosolicit_choices') ? $this->movesOf($message) : '';
            $args['content'][] = View::banner($notice['rows'], $moves, $this->gettext('region'));
        }
        return $args;
    }

    /** The HTML of the banner's buttons. */
    private function movesOf(rcube_message $message): string
    {
        $moves = $this->mailbox->movesFor($message->headers, $message->folder);
        // Roundcube drops the $ of the keyword $unsubscribed.
        $canUnsubscribe = empty($message->headers->flags['UNSUBSCRIBED']) && $this->mailbox->has('unsubscribe');
        $buttons = [];
        foreach ($moves->offered($this->mailbox->placeOf($message->folder), $canUnsubscribe) as $target) {
            $buttons[$target] = $this->textAbout($target, $moves->buttonKey($target));
        }
        if ($buttons === []) {
            return '';
        }
        $id = "{$message->uid}-{$message->folder}";
        return View::moves($id, $this->gettext($moves->headingKey()), $buttons, $this->linkToChoices('choices'));
    }

    /** The HTML of a link to the folder Choices, or '' while the mailbox has none. */
    private function linkToChoices(string $key): string
    {
        if (!$this->mailbox->has('choices')) {
            return '';
        }
        $url = $this->roundcube->url(['task' => 'mail', 'mbox' => $this->mailbox->folders()['choices']]);
        return View::folderLink($url, $this->textAbout('choices', $key));
    }

    public function showPreferences(array $args): array
    {
        if ($args['section'] !== 'mailview') {
            return $args;
        }
        if (!in_array('nosolicit_banner', (array) $this->setting('dont_override'))) {
            $select = new html_select(['name' => '_nosolicit_banner', 'id' => 'nosolicit-banner']);
            foreach (self::BANNER_MODES as $mode) {
                $select->add($this->gettext("banner{$mode}"), $mode);
            }
            $args['blocks']['main']['options']['nosolicit_banner'] = [
                'title' => html::label('nosolicit-banner', rcube::Q($this->gettext('banner'))),
                'content' => $select->show($this->setting('nosolicit_banner') ?? 'always'),
            ];
        }
        // Roundcube also calls this for the list of sections, which need not wait for the mail server.
        $isOpen = ($args['current'] ?? null) === 'mailview';
        $link = $isOpen && $this->setting('nosolicit_choices') ? $this->linkToChoices('openfolder') : '';
        if ($link !== '') {
            $args['blocks']['main']['options']['nosolicit_choices'] = [
                'title' => html::label([], rcube::Q($this->gettext('choiceshelp'))),
                'content' => html::div('form-control-plaintext', $link),
            ];
        }
        return $args;
    }

    public function savePreference(array $args): array
    {
        $mode = rcube_utils::get_input_value('_nosolicit_banner', rcube_utils::INPUT_POST);
        if ($args['section'] === 'mailview' && in_array($mode, self::BANNER_MODES, true)) {
            $args['prefs']['nosolicit_banner'] = $mode;
        }
        return $args;
    }

    /** A text, with the name of this place's folder in it. */
    private function textAbout(string $place, string $key): string
    {
        return strtr($this->gettext($key), ['$folder' => $this->mailbox->nameOf($place)]);
    }

    private function setting(string $name): mixed
    {
        return $this->roundcube->config->get($name);
    }
}

<?php

/**
 * Shows what the nosolicit milter found out about a message: a banner above the message, and a
 * badge in the message list. This file holds the hooks; lib/ does not depend on Roundcube.
 *
 * @license GPL-3.0-or-later
 */

declare(strict_types=1);

use Nosolicit\Fields;
use Nosolicit\Notice;
use Nosolicit\View;

require_once __DIR__ . '/lib/Fields.php';
require_once __DIR__ . '/lib/Notice.php';
require_once __DIR__ . '/lib/View.php';

class nosolicit extends rcube_plugin
{
    /** @var string */
    public $task = 'mail';

    public function init(): void
    {
        $this->load_config();
        $this->add_texts('localization/');
        $this->add_hook('storage_init', $this->fetchFields(...));
        $this->add_hook('messages_list', $this->addBadges(...));
        $this->add_hook('message_objects', $this->addBanner(...));

        if (in_array(rcmail::get_instance()->action, ['', 'index', 'show', 'preview'], true)) {
            $this->include_stylesheet('nosolicit.css');
            $this->include_script('nosolicit.js');
        }
    }

    /** Roundcube fetches only the header fields that it is asked for. */
    private function fetchFields(array $args): array
    {
        $args['fetch_headers'] = trim(($args['fetch_headers'] ?? '') . ' SOLICITATION-RESULTS SOLICITATION-CONTACT');
        return $args;
    }

    /** Hands each row's badge to nosolicit.js. */
    private function addBadges(array $args): array
    {
        foreach ($args['messages'] ?? [] as $header) {
            $notice = $this->noticeFor($header);
            if ($notice !== null) {
                $badge = ['label' => $notice['label'], 'summary' => $notice['summary']];
                $header->list_flags['extra_flags']['nosolicit'] = $badge;
            }
        }
        return $args;
    }

    private function addBanner(array $args): array
    {
        $message = $args['message'];
        // A message with a context is an attachment. No milter has removed forged fields from it.
        $notice = $message->context === null ? $this->noticeFor($message->headers) : null;
        if ($notice !== null) {
            $args['content'][] = View::banner($notice['rows'], $this->gettext('region'));
        }
        return $args;
    }

    private function noticeFor(rcube_message_header $header): ?array
    {
        // One name, or several in one string, will do for a list.
        $setting = implode(' ', (array) rcmail::get_instance()->config->get('nosolicit_host_ids'));
        $hosts = preg_split('/[\s,;]+/', $setting, -1, PREG_SPLIT_NO_EMPTY);
        $report = Fields::readReport(
            (array) $header->get('solicitation-results', false),
            (array) $header->get('solicitation-contact', false),
            $hosts,
        );
        if ($report === null) {
            return null;
        }
        return (new Notice($report, $hosts !== [], $this->gettext(...)))->describe();
    }
}

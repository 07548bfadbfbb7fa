INPUT_MAIL_FILTER(`nosolicit', `S=inet:8865@127.0.0.1')

//! A milter that does nothing, as cheaply as indymilter's own session loop allows: one thread, no
//! body, and no replies to recipients or headers.

use indymilter::{Callbacks, ProtoOpts, Status};
use tokio::net::TcpListener;

pub const MODE: &str = "do-nothing";

pub fn serve(address: &str) {
    let callbacks = Callbacks::<()>::new()
        .on_negotiate(|context, _, offered| {
            context.requested_opts |=
                (ProtoOpts::NOREPLY_RCPT | ProtoOpts::NOREPLY_HEADER) & offered;
            Box::pin(async { Status::Continue })
        })
        .on_mail(|_, _| Box::pin(async { Status::Continue }))
        .on_rcpt(|_, _| Box::pin(async { Status::Noreply }))
        .on_header(|_, _, _| Box::pin(async { Status::Noreply }))
        .on_eom(|_| Box::pin(async { Status::Continue }));
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let listener = TcpListener::bind(address).await.unwrap();
        socket2::SockRef::from(&listener).set_tcp_nodelay(true).unwrap();
        indymilter::run(listener, callbacks, Default::default(), std::future::pending::<()>())
            .await
            .unwrap();
    });
}

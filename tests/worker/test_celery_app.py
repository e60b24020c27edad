import ssl

from kombu import Connection

from worker.celery_app import broker_settings, celery_app


def test_only_json_messages_are_accepted():
    assert celery_app("redis://127.0.0.1", ["quick"], print).conf.accept_content == ["json"]


def test_kombu_reads_the_url_as_redis_py_does():
    broker = Connection(broker_settings("redis://desk:p%40ss@[::1]:7000?db=2")["broker_url"])
    assert (broker.userid, broker.password) == ("desk", "p@ss")
    assert (broker.hostname, broker.port, broker.virtual_host) == ("::1", 7000, "2")


def test_tls_checks_the_servers_certificate():
    tls = broker_settings("rediss://localhost?ssl_ca_certs=/ca.pem")["broker_use_ssl"]
    assert tls == {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_ca_certs": "/ca.pem"}

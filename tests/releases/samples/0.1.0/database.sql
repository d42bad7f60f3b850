BEGIN TRANSACTION;
CREATE TABLE acceptances (
	account_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	signed_as TEXT NOT NULL, 
	accepted_at DATETIME NOT NULL, 
	CONSTRAINT pk_acceptances PRIMARY KEY (account_id, name, version), 
	CONSTRAINT fk_acceptances_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT fk_acceptances_name FOREIGN KEY(name, version) REFERENCES agreement_versions (name, version)
);
INSERT INTO "acceptances" VALUES(1,'access',1,'Ada','2026-12-21 08:39:39.629493');
INSERT INTO "acceptances" VALUES(1,'conduct',1,'Ada','2026-12-21 08:39:39.629493');
INSERT INTO "acceptances" VALUES(1,'songs',2,'Ada','2026-12-21 08:39:39.629493');
INSERT INTO "acceptances" VALUES(1,'usage',1,'Ada','2026-12-21 08:39:39.629493');
INSERT INTO "acceptances" VALUES(2,'access',1,'Bram','2026-12-21 08:39:39.774189');
INSERT INTO "acceptances" VALUES(2,'conduct',1,'Bram','2026-12-21 08:39:39.774189');
INSERT INTO "acceptances" VALUES(2,'songs',2,'Bram','2026-12-21 08:39:39.774189');
INSERT INTO "acceptances" VALUES(2,'usage',1,'Bram','2026-12-21 08:39:39.774189');
INSERT INTO "acceptances" VALUES(4,'access',1,'ERASED:4','2026-12-21 08:39:39.783135');
INSERT INTO "acceptances" VALUES(4,'conduct',1,'ERASED:4','2026-12-21 08:39:39.783135');
INSERT INTO "acceptances" VALUES(4,'songs',2,'ERASED:4','2026-12-21 08:39:39.783135');
INSERT INTO "acceptances" VALUES(4,'usage',1,'ERASED:4','2026-12-21 08:39:39.783135');
INSERT INTO "acceptances" VALUES(5,'access',1,'Mia','2026-12-21 08:39:39.788586');
INSERT INTO "acceptances" VALUES(5,'conduct',1,'Mia','2026-12-21 08:39:39.788586');
INSERT INTO "acceptances" VALUES(5,'songs',2,'Mia','2026-12-21 08:39:39.788586');
INSERT INTO "acceptances" VALUES(5,'usage',1,'Mia','2026-12-21 08:39:39.788586');
INSERT INTO "acceptances" VALUES(6,'access',1,'Sam','2026-12-21 08:39:39.795252');
INSERT INTO "acceptances" VALUES(6,'conduct',1,'Sam','2026-12-21 08:39:39.795252');
INSERT INTO "acceptances" VALUES(6,'songs',2,'Sam','2026-12-21 08:39:39.795252');
INSERT INTO "acceptances" VALUES(6,'usage',1,'Sam','2026-12-21 08:39:39.795252');
CREATE TABLE access_statements (
	"key" TEXT NOT NULL, 
	statement TEXT NOT NULL, 
	level TEXT, 
	CONSTRAINT pk_access_statements PRIMARY KEY ("key")
);
INSERT INTO "access_statements" VALUES('961eba7e5a9f37bc8519211eec7c1323191ea46270894df0270f3aefd2d224b5','Free to all','open');
INSERT INTO "access_statements" VALUES('93583a38fcd42be6c114c50d0cb0f75fda09b452c7653b97604cd9e93575682a','Ask the family',NULL);
INSERT INTO "access_statements" VALUES('cdd60334e9861022023c41715e81444e99b6ab50a89c5e9bcf76fd68fde1441b','Copyright of the publisher',NULL);
INSERT INTO "access_statements" VALUES('d44458817d1ae1125e54584a5ff0727737127bf4aa4a0dbd1568ec568ffd2f3f','Free for all',NULL);
CREATE TABLE access_tokens (
	credential_id INTEGER NOT NULL, 
	authorization_id INTEGER NOT NULL, 
	scope TEXT NOT NULL, 
	CONSTRAINT pk_access_tokens PRIMARY KEY (credential_id), 
	CONSTRAINT fk_access_tokens_authorization_id FOREIGN KEY(authorization_id) REFERENCES authorizations (id), 
	CONSTRAINT fk_access_tokens_credential_id FOREIGN KEY(credential_id) REFERENCES credentials (id) ON DELETE CASCADE
);
INSERT INTO "access_tokens" VALUES(10,1,'basket');
CREATE TABLE accounts (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	user_id TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	signed_in_at DATETIME, 
	idp TEXT, 
	scopes JSON NOT NULL, 
	attributes JSON NOT NULL, 
	academic BOOLEAN NOT NULL, 
	email TEXT, 
	suspended_at DATETIME, 
	suspension_note TEXT, 
	last_day DATE, 
	erased_at DATETIME
);
INSERT INTO "accounts" VALUES(1,'INL_LA:ada','2026-12-21 08:39:39.629493','2026-12-21 08:39:39.629493',NULL,'[]','{"first_name": ["Ada"], "email": ["ada@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(2,'INL_LA:bram','2026-12-21 08:39:39.774189','2026-12-21 08:39:39.774189',NULL,'[]','{"first_name": ["Bram"], "email": ["bram@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(3,'INL_LA:cato','2026-12-21 08:39:39.781040','2026-12-21 08:39:39.781040',NULL,'[]','{"first_name": ["Cato"], "email": ["cato@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(4,'ERASED:4','2026-12-21 08:39:39.783135',NULL,NULL,'[]','{}',0,NULL,NULL,NULL,NULL,'2026-12-21 08:39:43.991596');
INSERT INTO "accounts" VALUES(5,'INL_LA:mia','2026-12-21 08:39:39.788586','2026-12-21 08:39:39.788586',NULL,'[]','{"first_name": ["Mia"], "email": ["mia@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(6,'INL_LA:sam','2026-12-21 08:39:39.795252','2026-12-21 08:39:39.795252',NULL,'[]','{"first_name": ["Sam"], "email": ["sam@example.org"]}',0,NULL,'2026-12-21 08:39:40.019572',NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(7,'UNI_EX:alice@uni1.example','2026-12-21 08:39:40.477837','2026-12-21 08:39:40.477837','https://idp.uni1.example/entity','["uni1.example"]','{"affiliation": ["University 1"], "hosting_institute": ["UNI_EX"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(8,'UNI_EX:~ad9f47fd220a232d9043179398e44c144eaac5ac','2026-12-21 08:39:40.573861','2026-12-21 08:39:40.573861','https://idp.uni1.example/entity','[]','{}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(9,'UNI_EX:bo@uni1.example','2026-12-21 08:39:40.737136','2026-12-21 08:39:40.737136','https://idp.uni1.example/entity','["uni1.example"]','{"affiliation": ["University 1"], "hosting_institute": ["UNI_EX"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(10,'UNI_EX:~0e79d117587d8cfd60187c9c60dbbc50ab2d7455','2026-12-21 08:39:40.798026',NULL,NULL,'[]','{}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(11,'UNI_EX:cy@uni1.example','2026-12-21 08:39:40.830554','2026-12-21 08:39:40.830554','https://idp.uni1.example/entity','["uni1.example"]','{"affiliation": ["University 1"], "hosting_institute": ["UNI_EX"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(12,'INL_LA:left','2026-12-21 08:39:41.456396',NULL,NULL,'[]','{}',0,NULL,'2026-12-21 08:39:41.475104','The home account was removed.',NULL,NULL);
CREATE TABLE administrators (
	user_key TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	CONSTRAINT pk_administrators PRIMARY KEY (user_key)
);
INSERT INTO "administrators" VALUES('u:inl_la:admin','INL_LA:admin');
CREATE TABLE agreement_versions (
	name TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	title TEXT NOT NULL, 
	text TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_agreement_versions PRIMARY KEY (name, version), 
	CONSTRAINT fk_agreement_versions_name FOREIGN KEY(name) REFERENCES agreements (name)
);
INSERT INTO "agreement_versions" VALUES('access',1,'Access agreement','This archive looks after recordings and documents that people entrusted to it. "The materials" are whatever I receive from the archive, any part of it, and anything that I derive from it.

1. I am the person named below, and nobody else uses my account.

2. I use the materials for my own non-profit research. For any other use I first get the archive''s written permission.

3. I do not pass the materials on, and I keep them where others cannot take them. Colleagues and students ask the archive themselves.

4. The descriptions that come with the materials, beside the files or inside them, may set further conditions. I follow those too.

5. When I publish or present work that draws on the materials, I credit the archive and their owners, and send the archive a copy where I can. The archive also welcomes new or corrected resources that I make from them.

6. The materials may touch on private, sacred or painful matters. I do not use them in a way that could harm, shame or misrepresent a person or a community.

7. The materials come as they are, with no promise that they are correct, suit my purpose or work with my software. I do not hold the archive liable for what follows from my use of them, and I answer for claims that my use causes.

8. The archive records what I open and when. These records identify me. It may show them to the owners of the materials, in order to manage access, within the data protection law that applies to it.

9. I have read these conditions and am bound by them. If I break them, the archive may end my access and take legal steps, for itself or for the owners.','7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a','2026-12-21 08:39:38.934654');
INSERT INTO "agreement_versions" VALUES('conduct',1,'Code of conduct','The people in these recordings shared their language in trust. In using their words I undertake the following.

1. I respect the wishes of the speakers and their communities, also where the law would allow me more.

2. I do not try to identify or contact a speaker whose name is withheld, and I keep personal details that I come across to myself.

3. I credit speakers and collectors in the way that they have asked for.

4. I do not use the materials to imitate anyone''s voice or likeness, or to train a machine-learning system, without written permission.

5. If the archive tells me that a recording has been withdrawn, I stop using it and delete my copies.

6. I tell the archive if I find something that seems to have been made available by mistake.','6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91','2026-12-21 08:39:38.934654');
INSERT INTO "agreement_versions" VALUES('usage',1,'Usage declaration','I was given access to restricted materials because I asked for it and explained why.

1. What I wrote in my request is true.

2. I use the materials only for the purpose that I stated. For a new purpose I make a new request.

3. When my access ends, I delete my copies unless it has been renewed.','a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317','2026-12-21 08:39:38.934654');
INSERT INTO "agreement_versions" VALUES('songs',1,'songs','Name the singer.','132e9e86136e6c11056d5c8fc7f0c5151edb6c4b23609f0f92a63af9aed95a62','2026-12-21 08:39:39.608638');
INSERT INTO "agreement_versions" VALUES('songs',2,'songs','Name the singer and her village.','51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5','2026-12-21 08:39:39.621292');
CREATE TABLE agreements (
	name TEXT NOT NULL, 
	node_id INTEGER NOT NULL, 
	version INTEGER NOT NULL, 
	oldest_valid_version INTEGER NOT NULL, 
	CONSTRAINT pk_agreements PRIMARY KEY (name), 
	CONSTRAINT fk_agreements_node_id FOREIGN KEY(node_id) REFERENCES nodes (id)
);
INSERT INTO "agreements" VALUES('access',1,1,1);
INSERT INTO "agreements" VALUES('conduct',1,1,1);
INSERT INTO "agreements" VALUES('usage',1,1,1);
INSERT INTO "agreements" VALUES('songs',4,2,2);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0008');
CREATE TABLE applications (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	scope TEXT NOT NULL, 
	redirect_uris JSON NOT NULL, 
	device BOOLEAN NOT NULL, 
	secret_digest TEXT, 
	CONSTRAINT pk_applications PRIMARY KEY (id)
);
INSERT INTO "applications" VALUES('annex','ANNEX','basket partners write:/ manage:/','["http://127.0.0.1:9/callback"]',0,'049e778ab46ca4d0ec8fe3483b8000bacba039c78395f78623b029886ecea0b0');
CREATE TABLE authorizations (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	account_id INTEGER NOT NULL, 
	application TEXT NOT NULL, 
	name TEXT NOT NULL, 
	scope TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	used_at DATETIME NOT NULL, 
	expires_at DATETIME NOT NULL, 
	code_digest TEXT, 
	family_digest TEXT, 
	refresh_digest TEXT, 
	partner_id TEXT, 
	reference TEXT, 
	barred BOOLEAN NOT NULL, 
	CONSTRAINT fk_authorizations_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT uq_authorizations_code_digest UNIQUE (code_digest), 
	CONSTRAINT uq_authorizations_family_digest UNIQUE (family_digest)
);
INSERT INTO "authorizations" VALUES(1,1,'annex','ANNEX','basket','2026-12-21 08:39:43.389229','2026-12-21 08:39:43.389229','2027-01-20 08:39:43.389229','d99821f13281b60fa466c1c28fa069e23ed1938a77a2eb6a8a6ac32a3185c5e4','ae301d4900f0f12f88719ab25d77df0244c6bfd7aa10e45c884f8c0b1066e128','9a2e355f063ed3a6d18c8de7cb2f3a3c8eca62573e6e7921ebd5c336c3a85a51',NULL,NULL,0);
CREATE TABLE basket_items (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	account_id INTEGER NOT NULL, 
	node_id INTEGER, 
	partner_id TEXT, 
	path TEXT, 
	handle TEXT, 
	title TEXT, 
	CONSTRAINT fk_basket_items_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT fk_basket_items_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "basket_items" VALUES(1,1,4,NULL,'/corpus/songs',NULL,NULL);
INSERT INTO "basket_items" VALUES(2,1,NULL,'MPI_LA','/tapes','2196/00-5A30-7ACD-572F-7722-E',NULL);
CREATE TABLE catalogue_sources (
	id INTEGER NOT NULL, 
	node_id INTEGER NOT NULL, 
	address TEXT NOT NULL, 
	since DATETIME, 
	CONSTRAINT pk_catalogue_sources PRIMARY KEY (id), 
	CONSTRAINT fk_catalogue_sources_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE, 
	CONSTRAINT uq_catalogue_sources_node_id_address UNIQUE (node_id, address)
);
INSERT INTO "catalogue_sources" VALUES(1,15,'/tmp/damlr-sample/deposit',NULL);
INSERT INTO "catalogue_sources" VALUES(2,22,'/tmp/damlr-sample/storage/gazette',NULL);
CREATE TABLE catalogue_ties (
	holder_id INTEGER NOT NULL, 
	other_id INTEGER NOT NULL, 
	relation TEXT NOT NULL, 
	CONSTRAINT pk_catalogue_ties PRIMARY KEY (holder_id, other_id, relation), 
	CONSTRAINT fk_catalogue_ties_holder_id FOREIGN KEY(holder_id) REFERENCES nodes (id) ON DELETE CASCADE, 
	CONSTRAINT fk_catalogue_ties_other_id FOREIGN KEY(other_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "catalogue_ties" VALUES(21,20,'goes-with');
CREATE TABLE changes (
	revision INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	CONSTRAINT pk_changes PRIMARY KEY (revision)
);
INSERT INTO "changes" VALUES(1,'people','');
INSERT INTO "changes" VALUES(2,'tree','');
INSERT INTO "changes" VALUES(3,'tree','');
INSERT INTO "changes" VALUES(4,'tree','');
INSERT INTO "changes" VALUES(5,'node','/corpus/songs/lullaby.wav');
INSERT INTO "changes" VALUES(6,'tree','');
INSERT INTO "changes" VALUES(7,'node','/c/coast/tide/tide.eaf');
INSERT INTO "changes" VALUES(8,'node','/c/coast/tide/tide.wav');
INSERT INTO "changes" VALUES(9,'tree','');
INSERT INTO "changes" VALUES(10,'node','/layers/gazette/ferry/pos.full.xml');
INSERT INTO "changes" VALUES(11,'node','/layers/gazette/ferry/syntax.full.xml');
INSERT INTO "changes" VALUES(12,'node','/layers/gazette/original/page1.xml');
INSERT INTO "changes" VALUES(13,'tree','');
INSERT INTO "changes" VALUES(14,'everything','');
INSERT INTO "changes" VALUES(15,'tree','');
INSERT INTO "changes" VALUES(16,'node','/corpus/songs');
INSERT INTO "changes" VALUES(17,'people','');
INSERT INTO "changes" VALUES(18,'account','1');
INSERT INTO "changes" VALUES(19,'account','2');
INSERT INTO "changes" VALUES(20,'account','3');
INSERT INTO "changes" VALUES(21,'account','4');
INSERT INTO "changes" VALUES(22,'account','5');
INSERT INTO "changes" VALUES(23,'account','6');
INSERT INTO "changes" VALUES(24,'people','g:choir');
INSERT INTO "changes" VALUES(25,'people','g:singers');
INSERT INTO "changes" VALUES(26,'people','g:visitors');
INSERT INTO "changes" VALUES(27,'node','/corpus/songs');
INSERT INTO "changes" VALUES(28,'node','/corpus/stories');
INSERT INTO "changes" VALUES(29,'node','/corpus');
INSERT INTO "changes" VALUES(30,'node','/corpus/thesis');
INSERT INTO "changes" VALUES(31,'node','/corpus/elders');
INSERT INTO "changes" VALUES(32,'node','/corpus/mistake.wav');
INSERT INTO "changes" VALUES(33,'node','/corpus/stories');
INSERT INTO "changes" VALUES(34,'people','');
INSERT INTO "changes" VALUES(35,'account','6');
INSERT INTO "changes" VALUES(36,'account','1');
INSERT INTO "changes" VALUES(37,'account','1');
INSERT INTO "changes" VALUES(38,'node','/corpus/songs');
INSERT INTO "changes" VALUES(39,'account','7');
INSERT INTO "changes" VALUES(40,'account','8');
INSERT INTO "changes" VALUES(41,'account','7');
INSERT INTO "changes" VALUES(42,'account','8');
INSERT INTO "changes" VALUES(43,'credential','ced94f17e1014af05443482e15d7feed8a9447ed2714f0e4a3329576af25f95f');
INSERT INTO "changes" VALUES(44,'account','9');
INSERT INTO "changes" VALUES(45,'account','10');
INSERT INTO "changes" VALUES(46,'account','11');
INSERT INTO "changes" VALUES(47,'account','12');
INSERT INTO "changes" VALUES(48,'account','12');
INSERT INTO "changes" VALUES(49,'origin','');
INSERT INTO "changes" VALUES(50,'tree','');
INSERT INTO "changes" VALUES(51,'account','1');
INSERT INTO "changes" VALUES(52,'account','1');
INSERT INTO "changes" VALUES(53,'account','4');
INSERT INTO "changes" VALUES(54,'people','');
INSERT INTO "changes" VALUES(55,'people','g:choir');
INSERT INTO "changes" VALUES(56,'account','2');
CREATE TABLE checksums (
	node_id INTEGER NOT NULL, 
	sha256 TEXT NOT NULL, 
	size BIGINT NOT NULL, 
	CONSTRAINT pk_checksums PRIMARY KEY (node_id), 
	CONSTRAINT fk_checksums_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "checksums" VALUES(7,'c044f5159556b36e967305141d35bc10076a01f0b2f8339e85ba11785cff19c3',4);
INSERT INTO "checksums" VALUES(8,'1b34ffb5e8ddb2c95579f505568bc5dfd2298df81097748ac79f0d7e8c563a58',7);
INSERT INTO "checksums" VALUES(9,'a17c453674e0662fcafb7b05b2b8ecf64954733c7e9900313ce56cf234d46e71',22);
INSERT INTO "checksums" VALUES(10,'fe7243d95ec6a97dd7d5d26544365051606a9345941b4820dd52b73984c7e7e5',11);
INSERT INTO "checksums" VALUES(11,'d7a13d148eb05ea057024bef468d20e3987a8d0f91e1452050930c319dc6e6c3',4);
INSERT INTO "checksums" VALUES(12,'d8864644c15d33be9c0aef2d08c8fc105adc040de488b0116882a2cc6aa4492b',5);
INSERT INTO "checksums" VALUES(13,'02540942346fdfbf21a94f8b823af2ae315f20cb71721c2cc6e205097d560840',9);
INSERT INTO "checksums" VALUES(14,'8662a9440d7082cc5ba83d700e3f1b4d40f4f79f2cfb844b688c5fbf870722b7',7);
INSERT INTO "checksums" VALUES(19,'11fa6cdc223da1b9f43747ee6e89a1e0a54a478c6d471335559931e76960a176',10);
INSERT INTO "checksums" VALUES(20,'5d6c5a4ff36743408168679994dfb1bf98708f956ec986dc7874661b1d783831',10);
INSERT INTO "checksums" VALUES(21,'a17c453674e0662fcafb7b05b2b8ecf64954733c7e9900313ce56cf234d46e71',22);
INSERT INTO "checksums" VALUES(27,'1496c8542cc8d40108420ce8c2c6d271fec75919087dcfb2c225631437a99751',36);
INSERT INTO "checksums" VALUES(28,'3f37fcf63d01067b54702cb24772218e6c3b7034c6521e942b6368e9d81dd441',388);
INSERT INTO "checksums" VALUES(29,'edef9d8e7f6594dc9b7854ea7723c17e63b3427f1a2d52b854e0a9041cc43ab0',201);
INSERT INTO "checksums" VALUES(30,'1b582ba0eaf5900b400c10096a59ef788b6a73f8e7afb834cd212d8866efa3b3',312);
INSERT INTO "checksums" VALUES(31,'b24908e761c27e96e3089df34a89d0f40eecfe3258a90285f595075dce507436',135);
INSERT INTO "checksums" VALUES(32,'5b29097de9669afb800e76dcece86da67bd19256fc2c9fd072b92d83e3213083',204);
INSERT INTO "checksums" VALUES(33,'58ab81ffadaa56eefdc9e170151a384fb6f856807d606a07647370282b6436b7',87);
INSERT INTO "checksums" VALUES(36,'7692c3ad3540bb803c020b3aee66cd8887123234ea0c6e7143c0add73ff431ed',3);
CREATE TABLE copies (
	node_id INTEGER NOT NULL, 
	partner_id TEXT NOT NULL, 
	hidden BOOLEAN NOT NULL, 
	CONSTRAINT pk_copies PRIMARY KEY (node_id), 
	CONSTRAINT fk_copies_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "copies" VALUES(35,'MPI_LA',0);
INSERT INTO "copies" VALUES(36,'MPI_LA',0);
CREATE TABLE copy_holders (
	handle_key TEXT NOT NULL, 
	partner_id TEXT NOT NULL, 
	url TEXT NOT NULL, 
	CONSTRAINT pk_copy_holders PRIMARY KEY (handle_key, partner_id), 
	CONSTRAINT fk_copy_holders_partner_id FOREIGN KEY(partner_id) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "copy_holders" VALUES('1839/00-A1CE-065C-02E6-E617-3','MPI_LA','http://127.0.0.1:20000/hdl/1839/00-A1CE-065C-02E6-E617-3');
INSERT INTO "copy_holders" VALUES('1839/00-C824-E8E3-78B1-4D05-8','MPI_LA','http://127.0.0.1:20000/hdl/1839/00-C824-E8E3-78B1-4D05-8');
INSERT INTO "copy_holders" VALUES('1839/00-DCF1-BB04-8A48-BB13-9','MPI_LA','http://127.0.0.1:20000/hdl/1839/00-DCF1-BB04-8A48-BB13-9');
CREATE TABLE credentials (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	digest TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	account_id INTEGER NOT NULL, 
	label TEXT, 
	created_at DATETIME NOT NULL, 
	used_at DATETIME NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT fk_credentials_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT uq_credentials_digest UNIQUE (digest)
);
INSERT INTO "credentials" VALUES(1,'b83e9cf1311bcc2761c9835cfe93420e465c4af928c610ca59dd74fa725fbb57','token',1,NULL,'2026-12-21 08:39:40.117879','2026-12-21 08:39:40.117879','2027-03-21 08:39:40.117879');
INSERT INTO "credentials" VALUES(2,'f7cbb8db7b777d2a6422b977e27a9cffeea0e583a81e7ed03d963364bd68e09b','session',7,NULL,'2026-12-21 08:39:40.477837','2026-12-21 08:39:40.477837','2026-12-21 16:39:40.477837');
INSERT INTO "credentials" VALUES(4,'d8eaee19d7f47aa8b2c0ba4f26f1f713cb0a69327a3ec76521d34c83c8375c08','session',9,NULL,'2026-12-21 08:39:40.737136','2026-12-21 08:39:40.737136','2026-12-21 16:39:40.737136');
INSERT INTO "credentials" VALUES(5,'4b7622217069dcfd9188b459e9ac3669913432a5d1cda2b7971818faba1b9a02','session',11,NULL,'2026-12-21 08:39:40.830554','2026-12-21 08:39:40.830554','2026-12-21 16:39:40.830554');
INSERT INTO "credentials" VALUES(6,'625bdcbc6829704397cdff18055de56b40bde1850014a1da3c1a1bddef958a48','session',1,NULL,'2026-12-21 08:39:41.917806','2026-12-21 08:39:41.917806','2026-12-21 16:39:41.917806');
INSERT INTO "credentials" VALUES(7,'7e26c0eefcd2d2aba653db5f2393d581ca75da0ac319419dc3beda028c1fc988','token',1,NULL,'2026-12-21 08:39:43.212915','2026-12-21 08:39:43.212915','2027-03-21 08:39:43.212915');
INSERT INTO "credentials" VALUES(8,'7f2abf8eaabc86a28c4a1a18a7092c3964617961e1f861440e3c7269aac2a2a7','token',1,NULL,'2026-12-21 08:39:43.244863','2026-12-21 08:39:43.244863','2027-03-21 08:39:43.244863');
INSERT INTO "credentials" VALUES(9,'b31e2289be44ed475d0eeda2f8ae7f59e9d0a06a029681306aac123c2347e19e','session',1,NULL,'2026-12-21 08:39:43.347138','2026-12-21 08:39:43.347138','2026-12-21 16:39:43.347138');
INSERT INTO "credentials" VALUES(10,'10d360d4807f0562c3103fa6485e5c108a793d32ac8391052750aff99a1a363d','application',1,NULL,'2026-12-21 08:39:43.389229','2026-12-21 08:39:43.389229','2026-12-21 09:39:43.389229');
CREATE TABLE decisions (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	at DATETIME NOT NULL, 
	last_at DATETIME NOT NULL, 
	times INTEGER NOT NULL, 
	account_id INTEGER, 
	user_id TEXT, 
	application TEXT, 
	address TEXT, 
	door TEXT NOT NULL, 
	node_id INTEGER NOT NULL, 
	path TEXT NOT NULL, 
	"right" TEXT NOT NULL, 
	allowed BOOLEAN NOT NULL, 
	reason TEXT NOT NULL, 
	deciding_path TEXT, 
	rule TEXT
);
INSERT INTO "decisions" VALUES(1,'2026-12-21 08:39:43.098458','2026-12-21 08:39:43.098458',1,NULL,NULL,'partner MPI_LA','127.0.0.1','partner',9,'/corpus/songs/lullaby.eaf','R',1,'offered',NULL,NULL);
INSERT INTO "decisions" VALUES(2,'2026-12-21 08:39:43.114272','2026-12-21 08:39:43.114272',1,NULL,NULL,'partner MPI_LA','127.0.0.1','partner',10,'/corpus/songs/lullaby.wav','R',1,'offered',NULL,NULL);
CREATE TABLE descriptions (
	node_id INTEGER NOT NULL, 
	source_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	state TEXT NOT NULL, 
	record TEXT NOT NULL, 
	address TEXT, 
	levelled BOOLEAN NOT NULL, 
	CONSTRAINT pk_descriptions PRIMARY KEY (node_id), 
	CONSTRAINT fk_descriptions_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE, 
	CONSTRAINT fk_descriptions_source_id FOREIGN KEY(source_id) REFERENCES catalogue_sources (id) ON DELETE CASCADE
);
INSERT INTO "descriptions" VALUES(16,1,'/tmp/damlr-sample/deposit/Corpusstructure/coast.imdi','present','{"kind":"collection","name":"coast","title":"Coastal voices"}',NULL,0);
INSERT INTO "descriptions" VALUES(17,1,'/tmp/damlr-sample/deposit/Metadata/muli.imdi','present','{"kind":"collection","name":"muli","title":"纳西族民间故事","description":"A tale about the tide, told far from the sea","languages":[["nru","Na"]]}',NULL,0);
INSERT INTO "descriptions" VALUES(18,1,'/tmp/damlr-sample/deposit/Metadata/tide.imdi','present','{"kind":"collection","name":"tide","title":"Günther''s song of the tide","description":"Sung in Tromsø while mending nets","handle":"hdl:1839/00-S","languages":[["fry",""]]}',NULL,0);
INSERT INTO "descriptions" VALUES(19,1,'#17#../Media/muli.mp4','present','{"kind":"resource","name":"muli.mp4","languages":[["nru","Na"]],"access":["Ask the family"],"type":"video"}','/tmp/damlr-sample/deposit/Media/muli.mp4',1);
INSERT INTO "descriptions" VALUES(20,1,'#18#../Media/tide.wav','present','{"kind":"resource","name":"tide.wav","handle":"hdl:1839/00-T","languages":[["fry",""]],"access":["Free to all"],"type":"audio"}','/tmp/damlr-sample/deposit/Media/tide.wav',1);
INSERT INTO "descriptions" VALUES(21,1,'#18#../Annotations/tide.eaf','present','{"kind":"resource","name":"tide.eaf","languages":[["fry",""]],"type":"annotation"}','/tmp/damlr-sample/deposit/Annotations/tide.eaf',0);
INSERT INTO "descriptions" VALUES(23,2,'/tmp/damlr-sample/storage/gazette#gazette','present','{"kind":"collection","name":"gazette","title":"Harbour Gazette treebank","description":"Anyone may have the annotations. The text belongs to a made-up newspaper.","languages":[["en","English"]]}',NULL,0);
INSERT INTO "descriptions" VALUES(24,2,'#23#ferry','present','{"kind":"collection","name":"ferry","title":"The ferry: a news item","identifier":"staging:/ferry","languages":[["en","English"]]}',NULL,0);
INSERT INTO "descriptions" VALUES(25,2,'#23#original','present','{"kind":"collection","name":"original","identifier":"staging:/original","languages":[["en","English"]]}',NULL,0);
INSERT INTO "descriptions" VALUES(26,2,'#23#transformation','present','{"kind":"collection","name":"transformation","identifier":"staging:/transformation","languages":[["en","English"]]}',NULL,0);
INSERT INTO "descriptions" VALUES(27,2,'#24#/tmp/damlr-sample/storage/gazette/processed/ferry/PrimaryData.txt','present','{"kind":"resource","name":"primary.txt","title":"Text of the news item","identifier":"staging:/ferry/primary.txt","languages":[["en","English"]],"access":["Copyright of the publisher"],"type":"document","layer":"primary"}','/tmp/damlr-sample/storage/gazette/processed/ferry/PrimaryData.txt',1);
INSERT INTO "descriptions" VALUES(28,2,'#24#/tmp/damlr-sample/home/derived/0e/adb00c887499d4e8c01742e928b45e3feda3bd.xml','present','{"kind":"resource","name":"pos.xml","title":"Parts of speech","identifier":"staging:/ferry/pos.xml","languages":[["en","English"]],"terms":[["description","Without the primary text; offsets point into it.","","",""]],"access":["Free for all"],"type":"annotation","layer":"pos"}','/tmp/damlr-sample/home/derived/0e/adb00c887499d4e8c01742e928b45e3feda3bd.xml',1);
INSERT INTO "descriptions" VALUES(29,2,'#24#/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-pos.xml','present','{"kind":"resource","name":"pos.full.xml","title":"Parts of speech (with text)","identifier":"staging:/ferry/pos.full.xml","languages":[["en","English"]],"access":["Free for all"],"type":"annotation","layer":"pos"}','/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-pos.xml',1);
INSERT INTO "descriptions" VALUES(30,2,'#24#/tmp/damlr-sample/home/derived/4c/4ffe35f9e56b10771eba84275d8d90f9dec684.xml','present','{"kind":"resource","name":"syntax.xml","title":"Phrases","identifier":"staging:/ferry/syntax.xml","languages":[["en","English"]],"terms":[["description","Without the primary text; offsets point into it.","","",""]],"access":["Free for all"],"type":"annotation","layer":"syntax"}','/tmp/damlr-sample/home/derived/4c/4ffe35f9e56b10771eba84275d8d90f9dec684.xml',1);
INSERT INTO "descriptions" VALUES(31,2,'#24#/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-syntax.xml','present','{"kind":"resource","name":"syntax.full.xml","title":"Phrases (with text)","identifier":"staging:/ferry/syntax.full.xml","languages":[["en","English"]],"access":["Free for all"],"type":"annotation","layer":"syntax"}','/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-syntax.xml',1);
INSERT INTO "descriptions" VALUES(32,2,'#25#/tmp/damlr-sample/storage/gazette/original/page1.xml','present','{"kind":"resource","name":"page1.xml","title":"Harbour Gazette, page 1","identifier":"staging:/original/page1.xml","languages":[["en","English"]],"access":["Copyright of the publisher"]}','/tmp/damlr-sample/storage/gazette/original/page1.xml',1);
INSERT INTO "descriptions" VALUES(33,2,'#26#/tmp/damlr-sample/storage/gazette/transformation/split.txt','present','{"kind":"resource","name":"split.txt","identifier":"staging:/transformation/split.txt","closed":true}','/tmp/damlr-sample/storage/gazette/transformation/split.txt',1);
CREATE TABLE directory_people (
	identifier TEXT NOT NULL, 
	imposed_day DATE, 
	own_day DATE, 
	CONSTRAINT pk_directory_people PRIMARY KEY (identifier)
);
INSERT INTO "directory_people" VALUES('mia',NULL,NULL);
CREATE TABLE disowned_identifiers (
	user_key TEXT NOT NULL, 
	account_id INTEGER NOT NULL, 
	CONSTRAINT pk_disowned_identifiers PRIMARY KEY (user_key, account_id), 
	CONSTRAINT fk_disowned_identifiers_account_id FOREIGN KEY(account_id) REFERENCES accounts (id)
);
INSERT INTO "disowned_identifiers" VALUES('u:uni_ex:bo@uni1.example',10);
CREATE TABLE earlier_versions (
	handle_key TEXT NOT NULL, 
	handle TEXT NOT NULL, 
	node_id INTEGER NOT NULL, 
	sha256 TEXT, 
	size BIGINT, 
	replaced_by TEXT NOT NULL, 
	replaced_at DATETIME NOT NULL, 
	file TEXT, 
	modified_ns BIGINT, 
	CONSTRAINT pk_earlier_versions PRIMARY KEY (handle_key), 
	CONSTRAINT fk_earlier_versions_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "earlier_versions" VALUES('1839/00-9A55-D347-41B6-7F8E-2','1839/00-9A55-D347-41B6-7F8E-2',10,'b054e11db8a41704caf5611912626703cd7f79ee1ed563151ce24bf1e48b77bd',10,'1839/00-DCF1-BB04-8A48-BB13-9','2026-12-21 08:39:39.180563','/tmp/damlr-sample/storage/kept.wav',1797842379157882327);
CREATE TABLE events (
	number INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	actor TEXT NOT NULL, 
	action TEXT NOT NULL, 
	path TEXT, 
	details TEXT NOT NULL, 
	salt TEXT, 
	digest TEXT NOT NULL, 
	link TEXT NOT NULL, 
	CONSTRAINT pk_events PRIMARY KEY (number)
);
INSERT INTO "events" VALUES(1,'2026-12-21 08:39:38.934654','operator','archive-created','/','{"id": "INL_LA", "url": "http://127.0.0.1:8471"}','9b23d50cfdce678fe99849833af39a76','b7ba93e1dbeb4829f8811d7881c42449cc5d30fcdf8a8893fdcb77ce5c0d43fb','b9d96cd782a3f658e62f78a8a815b07040c6cf4a7c596889e28919e72564b105');
INSERT INTO "events" VALUES(2,'2026-12-21 08:39:38.934654','operator','text-published','/','{"accept_again": true, "name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','bb3567a15ea3950f0fabd892e02c4cd8','f5824b8277e97826076ae5d001b4e0bef494ebcaf8b61e9d6e8e41b4bb14ef49','cacc360a77e7f48552f3ab53602198059b30a2e7e6748c86b87bf980dcc37c0b');
INSERT INTO "events" VALUES(3,'2026-12-21 08:39:38.934654','operator','text-published','/','{"accept_again": true, "name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','bc385847d3ed369cf043269b84260e8f','d53ca1f5bb757e53bcfbff2a22a9a3009fbd2b06426cfce692a8348e9151884c','5e469ab25867fdbd27594f24483f65422264406a99c133b642ec38a861801d90');
INSERT INTO "events" VALUES(4,'2026-12-21 08:39:38.934654','operator','text-published','/','{"accept_again": true, "name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','54eaf81bbdf0c573613f9f30b400c090','572727be9524fb242c79204f48521ca8ed96abae49b9a0f4050b23e9c7f2cf0b','7f964983dcca54c2c41cc9ac41f62355da804d84804e4eb8622a4dddc77095bc');
INSERT INTO "events" VALUES(5,'2026-12-21 08:39:38.934654','operator','administrator-added',NULL,'{"user": "INL_LA:admin"}','dc564ed2b45323ebfcf8cd5c6ff04de6','02c7ae5facc758fb2ae920612993a975d9364fa1da770bee5c0ed80805138c87','017c54657015d6b67f3eae6e2dccafd3e39ca8d8b02de4ee78eb75af8c61cab0');
INSERT INTO "events" VALUES(6,'2026-12-21 08:39:39.099716','operator','folder-imported','/corpus','{"folder": "/tmp/damlr-sample/storage/corpus", "resources": 8, "touched": 0}','3e4bee3901cbb23b949f83f49d469832','267e2adb22ba0d7c91c64ff5e63c8480db0ad6a32fca0ef81dd775bc8e6c1644','d7c249c311c0dfdfc8a1547a5b168115fc3b761c150b64e06418b7bc2eef4d94');
INSERT INTO "events" VALUES(7,'2026-12-21 08:39:39.144470','operator','verified','/','{"failed": 0, "locations": 8}','9a7c10bc1e9b0857356748a6ad254acf','655b1368e2282b3cd163cfd1f42eacacc8698832c8a3eedf039661b337f326fc','737b3b6e7b510d34b873c4e79c64af9c289eaddf5d035d59ecba1e40f2ce3d93');
INSERT INTO "events" VALUES(8,'2026-12-21 08:39:39.164299','operator','locations-added','/corpus/songs/lullaby.wav','{"locations": ["/tmp/damlr-sample/storage/kept.wav"]}','13b8f7a670f34abbe2147e6c02d8ef76','43b154e07bd74db72640d45703777b5ea3cdefa2f23448f5cab869419e6e7846','f771b4635cda4890b6c60ea45f5ba997e0124b070be77937aff6ab6cb4ddc056');
INSERT INTO "events" VALUES(9,'2026-12-21 08:39:39.175702','operator','folder-imported','/corpus','{"folder": "/tmp/damlr-sample/storage/corpus", "resources": 0, "touched": 1}','08a51e0174da4ee5c7e6b0acb78bd883','796cb48e69c6659c038344220f679024b9f9046eb5c5a6d43540d6a0ed4fb2f7','ca48a95321ef18068865be637380358ef4757cdb7ca347d1761ed4ef525e1c84');
INSERT INTO "events" VALUES(10,'2026-12-21 08:39:39.180563','operator','version-added','/corpus/songs/lullaby.wav','{"handle": "1839/00-DCF1-BB04-8A48-BB13-9", "replaces": "1839/00-9A55-D347-41B6-7F8E-2"}','98e3beff93776515feee8fa45f0bf1fb','1991c6c1a1902d7bc1feef9d19e066b1a02dfca14484310e27e839e566661fb9','7bb37be4f38817a5959fefbd640176373deb5c307ae5f87dd660f6ecb4b91b60');
INSERT INTO "events" VALUES(11,'2026-12-21 08:39:39.207005','operator','statement-defined',NULL,'{"level": "open", "statement": "Free to all"}','158da36ae797e990ec70e2d882c05b8d','0d2b750d02d692b303e335c3bbe30853ea0c9c58742669c3e2fe020b215c2365','8be169f0baa7f3a98f9b7c8917a300f7e891333f45e5bac13f95389dbf08e53c');
INSERT INTO "events" VALUES(12,'2026-12-21 08:39:39.232134','operator','metadata-imported','/c','{"changed": 0, "collections": 3, "resources": 3, "source": "/tmp/damlr-sample/deposit", "withdrawn": 0}','d935cb4a20dbe94fc331a26c1c461756','1e8f08249656c2d91c875d66d90096b9ebf3121d9ff6d3a5f887d3da96868601','e186142b129233b9d6e4f48c9d5293dce88d7e51be0ca2500282dde6c9d26d99');
INSERT INTO "events" VALUES(13,'2026-12-21 08:39:39.353879','operator','metadata-imported','/layers','{"changed": 0, "collections": 4, "resources": 7, "source": "/tmp/damlr-sample/storage/gazette", "withdrawn": 0}','22ac859303dc95a55c5b20765a3a1ca2','941a8936495fc1cf6094ee6e9e0163f32e8900f31eee47740844a0318a977e94','c1f84b7a4b7638e46216329b0b30871d51491319faa46d26e5433045dc375607');
INSERT INTO "events" VALUES(14,'2026-12-21 08:39:39.388371','operator','mounted','/portal','{"attributes": ["email"], "post_reads": false, "url": null}','a3afedd1b305ba470167cf32c1f80c40','91f84d572e5e1115d0a72e3bf66bbfc64364a9947a67e5fa3820b44afbd95d79','3d80716edc6bfbb4971bcfa9a04b1d81fb93243f0971b455e21b1188a59e84ab');
INSERT INTO "events" VALUES(15,'2026-12-21 08:39:39.405348','operator','handle-administrator-added',NULL,'{"handle": "1839/ADMIN"}','6e67b06517179e63c165222ca4a86ad9','63a01f9cff3d7df7052888b6348f65945b020c5bb62c21342779b874b19cb823','30420b4818ec263757cc049229ee5702d8b69b238d571fd1b3c05c537f298d2e');
INSERT INTO "events" VALUES(16,'2026-12-21 08:39:39.608638','operator','text-published','/corpus/songs','{"accept_again": true, "name": "songs", "sha256": "132e9e86136e6c11056d5c8fc7f0c5151edb6c4b23609f0f92a63af9aed95a62", "version": 1}','51c3fa1aeec9617a1704600dc6b70cab','ac5c314f149f82111567299a84bd7ada68233a5c2c23be40fc7dd1e0d42fbf75','6f797d7fd2bd1abaa6cb418b9e82d746862b2fcd1bee3617d56034aad790feeb');
INSERT INTO "events" VALUES(17,'2026-12-21 08:39:39.608638','operator','conduct-set','/corpus/songs','{"name": "songs"}','40a445773d4cc57efb428aa86b7435d1','f1171ffeb9ef013c0152d36d67ff821c1fd4f348bf89c940b3045979dacc2022','e0e07e5cbb077fe2bb86dee6a0b46af6467b428459de994547cf142bea337d72');
INSERT INTO "events" VALUES(18,'2026-12-21 08:39:39.621292','operator','text-published','/corpus/songs','{"accept_again": true, "name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','cec69f8649c7c7db77390c977c8d5852','f390b54f9b6878098ec216747227222f819fc8cbec17f80bd22e20a823deadb9','b3d5055da67a2e460a131268b9fd8361f59c8c172e96d57ff770e3dba6825d9e');
INSERT INTO "events" VALUES(19,'2026-12-21 08:39:39.629493','INL_LA:ada','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','c056078b26a10a77df1dfdf1a0748177','9415f64377454f2064cf5f6572d09ad97500a5ddff93e98ccd3430450c13f6fc','b0c0551eb0a2cc5ca7338a20e708348aee511a3b615d1ffde223e139fff3bca8');
INSERT INTO "events" VALUES(20,'2026-12-21 08:39:39.629493','INL_LA:ada','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','ea2ccb8a31e93d66846ab53a3ba717df','c46c35cc9a970a6e497e8849a801f8d778167484d81a381fd89720e5b6373400','8dc8bc04c827ce0ce3aa50b046af9a7062b962d651466150e9b66cd2a36840cc');
INSERT INTO "events" VALUES(21,'2026-12-21 08:39:39.629493','INL_LA:ada','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','c356018678803b067f85c6ba571b42c1','d9d89ed9d5b5e0d11af3023ee91a96f5f97e58f5cc7b13c0697f7518dfc9e576','32a7383698ced2f23c88631d8d60b27f20d459cb499e5e1b612f00f2707e13a4');
INSERT INTO "events" VALUES(22,'2026-12-21 08:39:39.629493','INL_LA:ada','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','8fccddc9b70df81ecb192d84da6cbd18','fd094ec0329c604b980cb2af8018d03ecabdc73222dea4253d2455617adcf6d4','c9711f4727ac1b025455018f39206e88448c7f722584b4a5dda29b2c81a7a992');
INSERT INTO "events" VALUES(23,'2026-12-21 08:39:39.774189','INL_LA:bram','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','2c885edb5dda0ca41c47e681aa4be475','8ece5a3665c37d2b8ff41dae799bb396c3ed75576562fca201aae3075641740e','94ed6ec9cd83fef4df024932fda24d9e1d1d39272cd7a337dfc679fc4acaecff');
INSERT INTO "events" VALUES(24,'2026-12-21 08:39:39.774189','INL_LA:bram','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','4bb701cbcedd58940c3873c1717c4e73','f0af3d0c41458c98a1676affd2b0533156920d3e5d1565f4b6e9f60e98b1a434','47030a0c0e7ff30329fd4ddd0e64419b82cb222bb931b7d62286916f462cd6d8');
INSERT INTO "events" VALUES(25,'2026-12-21 08:39:39.774189','INL_LA:bram','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','3c0a04c73263bd9bceb6477421c2032c','b4b47afb8fe8155cf41aead98e42469f7a0b570d1f2aae7fb36a2158caecd05e','6b8b02dfea617350ce32c0b9b5f193190d26bcbfb14a0c1fcbbcffc2668312f2');
INSERT INTO "events" VALUES(26,'2026-12-21 08:39:39.774189','INL_LA:bram','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','78d6f7da3b390e10068900af03acac1e','6407f070e51b97db89e1e850e8e32aa8360912da26b8b182f3c904a5bd5880c9','60d8164fcfe9dd58bf982d964ca87138e3a207dffeb8376207234b70a5afc5c7');
INSERT INTO "events" VALUES(27,'2026-12-21 08:39:39.783135','ERASED:4','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}',NULL,'941cdea8fda94ebc461e281c05baff3e29dd2746f4dedd287e5b5ae3a95a1980','d270343fe532723273f5a6fd21b4e6ea3c88de458316097dd7e99c5adb26fdb3');
INSERT INTO "events" VALUES(28,'2026-12-21 08:39:39.783135','ERASED:4','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}',NULL,'5127da5fda22cc7fb92e9c9bdf9a66d74dc8b9ad78427d09c45a62745059ade6','717ba407bc9b949b5daae30e64ed8fa4d05eed49d1ad34b813fe591fb4f5edbc');
INSERT INTO "events" VALUES(29,'2026-12-21 08:39:39.783135','ERASED:4','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}',NULL,'d3a5648d6126dd4997d34658c1950bf1574e7d2825e64463665afa030800d1d8','1928a3c8f04ed7327ced26804050e8e0bb8b9d5a5399f27a43ec81af8984b761');
INSERT INTO "events" VALUES(30,'2026-12-21 08:39:39.783135','ERASED:4','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}',NULL,'e6f886136b35515a1114b3d2583c1af3d48d389dd6d03dc2e95ff612524a9b21','179c460f204fb3d5fccf9e8bf56ceaf2bd3c8e22ad424e15168799335ce23f96');
INSERT INTO "events" VALUES(31,'2026-12-21 08:39:39.788586','INL_LA:mia','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','eb43a87882015eee127c08fe3323d419','380ca5dc8bf3b2d76ac66460bc9b2c86b6c9262a7ad3d9af704b08936b4a763a','ba8d79b8c88f6c7374093af0419953cb4c655b4c91aea691b79ee83841a54a8d');
INSERT INTO "events" VALUES(32,'2026-12-21 08:39:39.788586','INL_LA:mia','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','5a236cfea013af81571459f0ac25e369','a382fa23be97f5d2e698934574dbf181dc9bbe375fe0d755fc50de8889543d3c','b76648a79e7d13222f0df70a3972f0356bcae00a45acedd1b21831203e909a91');
INSERT INTO "events" VALUES(33,'2026-12-21 08:39:39.788586','INL_LA:mia','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','004e394602ad74f784a99d8dd8a87d67','7ee602edcf0757733ecbff0853f3988edca523ff8e5d98a7e07313ffca310a1d','d98da0a91515638bbd77a179080086e177a0b1711d851a7c58b666d0ce89b3d7');
INSERT INTO "events" VALUES(34,'2026-12-21 08:39:39.788586','INL_LA:mia','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','e1f65ca6edef5a39b00ebb91ea1d40ee','ae37e28280c41231a5ac88cbb3414e08d8d0d9803ce9f681f1ab23b40d812d5d','5e5999790a9b1d749ba65e7b043e02676a3699aefa630dc276a4485d6a6e4a5c');
INSERT INTO "events" VALUES(35,'2026-12-21 08:39:39.795252','INL_LA:sam','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','e9e59180bd3af73029312dec18ab5f5f','34241e95ef7af77a2a5d78e1d06ac3fd98a2e2d95e4ce03120b02c3dd7417fdd','779902c84c1b188681011b72f77611237fd101ca2d4ce4c9af40520101c44f32');
INSERT INTO "events" VALUES(36,'2026-12-21 08:39:39.795252','INL_LA:sam','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','c56953def6f3acda673774cfc8f3a810','f4fe5aaa0fcc449e2b955096ae8d942407d00935f281f4548dd93e3c5c2bc0f6','5a4ea9cb778c288f8e27d9ea32024d19eea23959cad9f10b1c9e675808fef5f5');
INSERT INTO "events" VALUES(37,'2026-12-21 08:39:39.795252','INL_LA:sam','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','97941b5081eb52aef58872aa57f52a85','d1c725114a7029a9bb6e2cbf64ed88ca58a2ef6d7eaf0a84f7eab9142e87fa38','28ebb1469a98b788bd5508b51ecab3029f8a1f4c6a94af19eaef5548c70ee4c0');
INSERT INTO "events" VALUES(38,'2026-12-21 08:39:39.795252','INL_LA:sam','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','efef2006f82ecf280b18f507f30d029d','140aaa52eada05dcea73b5a4e3fede3bd748d602c6d98a2acba2a80f56ed4f1b','3a51be08f45111f2c3c0eabf0d5a960272ce3516f27082c76c3aa5f5a96d1650');
INSERT INTO "events" VALUES(39,'2026-12-21 08:39:39.808762','operator','group-created','/','{"group": "Choir"}','2ef8a3a463b995c1224d6d2d37d9bda8','26e69622e489703cd601838579db7fb9d52c6fa0c1d405b3bd263ff0362529a6','58584ca588cabaaa82c62816bc112fefd68343d24ec0aceb8e44a3591a4f4e2b');
INSERT INTO "events" VALUES(40,'2026-12-21 08:39:39.808762','operator','members-added','/','{"group": "Choir", "members": ["U:INL_LA:ada", "U:INL_LA:bram", "U:INL_LA:cato", "U:ERASED:4", "U:INL_LA:sam"]}',NULL,'f31c22e54e6184345608d10112b957bbaf8d65eb5da12d0aba9ccb7b135d4912','1ac53847174cac8c9f49606a58a0538bf647891a7e08f583833ee2392331dc01');
INSERT INTO "events" VALUES(41,'2026-12-21 08:39:39.826488','operator','group-created','/corpus','{"group": "Singers"}','bc9ee1dc0288716da0162c54cde8f507','5c2c35b66f0cea5a0eb9df0eb20dfa0f928a3fa33a9aac876e52b86db3c8b31a','2a134daef91d4f6867f0d5fb1a87e315e7da80d6cecdd20d1d9c842b12148766');
INSERT INTO "events" VALUES(42,'2026-12-21 08:39:39.826488','operator','members-added','/corpus','{"group": "Singers", "members": ["G:Choir"]}','7783a2760376889cc6df6258d50e9f8b','51e9ebe2e446848542e99d0613b8b565b5d26f71a167ad0b2fbf37e7a804fc3f','8c69fb4ebbe8e337163ee417edeb2fc88a03c36d36a5c6b68c2a8999e56ff5d8');
INSERT INTO "events" VALUES(43,'2026-12-21 08:39:39.842780','operator','group-created','/','{"group": "Visitors"}','5b7fd8ec276dfbbbd8951fed64b9de69','71db36d8742a02316a960402bdbb064de191ca718ca0a023a7fe8e1041e06f7b','0bd3376adba9bf0f2f454576c5967a17ebf1e5acce1e706eed1d0d21b56f8e7b');
INSERT INTO "events" VALUES(44,'2026-12-21 08:39:39.842780','operator','members-added','/','{"group": "Visitors", "members": ["U:INL_LA:ada until=2026-12-28"]}','bb9d0ba8292babbc5e044b851ce25594','7e76f8aab574870adb8d6fcd319983a22b50d7a194f949cade08843910dfa279','1ec6371e2987e29c0bedb8263031147290c579cd224ec37ef6854efb3c34dc4f');
INSERT INTO "events" VALUES(45,'2026-12-21 08:39:39.865250','operator','rules-changed','/corpus/songs','{"added": ["G:Singers R until=2090-06-30", "U:INL_LA:bram DENY type=audio"], "removed": []}','8faa200ebc1e8721f65269b9710656ab','c35d2afd547e15bea914e2828dae3c231fa5bd1575a7abe68362d48f5195426b','b64eca72d7c3387bb112d5f55e97cf324116352d92985a450bb197853ffacc9d');
INSERT INTO "events" VALUES(46,'2026-12-21 08:39:39.865250','operator','rules-changed','/corpus/stories','{"added": ["U:192.0.2.0/24 R anonymous", "U:domain=\"uni1.example\" R S:telnet"], "removed": []}','2c2c70f0e2927aabcb283c104c28ef1c','9ef265bcbb775ecdf5649edbc8f03235edf326e4ca1496247ae4c3a9f2264bda','7e97cc5d1c61ad92a473b022f6b5a31298fd03b8e00245c54a8739075d4867e2');
INSERT INTO "events" VALUES(47,'2026-12-21 08:39:39.900158','operator','level-set','/corpus','{"level": "open", "type": "lexicon"}','68147e25167bf5b2f266846517267ccc','c9b9d50e5849f545abbfdfddbd42ab175aaaef640ea33a9c3f81f76db4ffed1c','85352b388e95954b72305b78298049338c8542a81e57b90b9f62aa9d37499b58');
INSERT INTO "events" VALUES(48,'2026-12-21 08:39:39.922985','operator','level-set','/corpus/thesis','{"level": "closed until 2090-01-31, then open", "type": null}','4f4c285fa4c978edb8230e431970f1a8','71a58b415239e4c0b97492882dfc940262e53a439c5f15644803913e52fd0f98','672c66aafc2512d632aa86d467d184b62560f8a27ee487a81f04b5154f4e9683');
INSERT INTO "events" VALUES(49,'2026-12-21 08:39:39.956600','operator','node-configured','/corpus/elders','{"hidden": true, "inherits": false}','eb3a895871fc19b50c19903bbfe3e74a','5a89d30a80c301ae56319de81dbf1908ac233831bd5e3f9e95507d43f6020053','72298777a0efa412f5b79bd6f33a227f2d5d4195b3ec660b55d964192ff5072a');
INSERT INTO "events" VALUES(50,'2026-12-21 08:39:39.970707','operator','procedure-set','/corpus/stories','{"declaration": null, "mode": "depositor"}','340cd8503f3f82d610af2f828d1ec9e3','9dda37d9d3eae61ceb02ea65bda370df0debebbb4b422ec4d9d880f64066a664','d9cbb153f375e0d4e7aaf24bdcfdddfcec50a8e04adb127b2675a7295046f8ea');
INSERT INTO "events" VALUES(51,'2026-12-21 08:39:39.984965','operator','withdrawn','/corpus/mistake.wav','{"note": "Misfiled"}','4445e0340131914d02c43f2da7d29f7a','0749952cfda1cd01a77f9a5815b078776e9b9453cf351e720ab32e28c0279623','00056dd090cc065e6c796d7cd39b0c6c3ff408a48551aa157bd71fa31a92850f');
INSERT INTO "events" VALUES(52,'2026-12-21 08:39:40.000650','operator','manager-appointed','/corpus/stories','{"user": "INL_LA:mia"}','f2da78be787e1656289961304e87074b','42937c3395797517f9c5b126db77f87be12b5b548a7c17bd4f66576268b83b37','d66328662fd390e25831ac5a2712a51fcebf5e7da790fbc2488beccb426ced21');
INSERT INTO "events" VALUES(53,'2026-12-21 08:39:40.019572','operator','account-suspended',NULL,'{"user": "INL_LA:sam"}','7a80559a9e663b5f8f2e86add039fe84','50e1820d676e8d0eb30bb44ff9cc41a69b7b70d1eb0fc2e30bd4e89adf5d828c','8d456ac490b5c031d31db59e142391e44106bea5d6ef48fbdb547c131dc74b38');
INSERT INTO "events" VALUES(54,'2026-12-21 08:39:40.048401','operator','request-submitted','/corpus/songs','{"request": 1, "user": "INL_LA:ada"}','fa8f02619766a029b345db90911e8a57','685f1c6027c4596ea49d004a7d1e0748647276f41b207309335920dbfa125be3','29c28d7cf74a3397856dde2b9ca660bc5c804f6e52a84541456553d20fb30c45');
INSERT INTO "events" VALUES(55,'2026-12-21 08:39:40.089691','operator','rules-changed','/corpus/songs','{"added": ["U:INL_LA:ada R type=annotation until=2027-10-17 declaration=usage"], "removed": []}','872833a26a792d1fdfcdfb46c99f1fb3','1280de1822f68318d2f69a7cf821c5bc00aa619d65cbaf8a60371ec8bf43e11a','513659ad2e0a64351c20235752f714ee0a3e1d5272e2516a94fb2cbadd2bdb03');
INSERT INTO "events" VALUES(56,'2026-12-21 08:39:40.089691','operator','request-approved','/corpus/songs','{"request": 1, "user": "INL_LA:ada"}','82937c55b4fbe6b9845dae175192bbcc','48477d2e6d6fed53a6525fe9f96cf8ef08813c8ebc363c006b886742e94672af','bb6eb39771513c01b1e7c2eb6348e3ab02fb4aa91b37dde1afb2ba11bdfed43f');
INSERT INTO "events" VALUES(57,'2026-12-21 08:39:40.117879','operator','token-created',NULL,'{"expires_at": "2027-03-21 08:39:40.117879+00:00", "token": 1, "user": "INL_LA:ada"}','ac80ef9840f56b208685ef137f1961a7','444f1e902bc4f8cc14765a86eebb40a9cb3f5bd0213433a99c18edbc0f516480','b117356eb97abf05206497ca1b3992d73d2b6f91305c907bee336283686c0ec8');
INSERT INTO "events" VALUES(58,'2026-12-21 08:39:40.223097','operator','idp-added',NULL,'{"academic": true, "id": "UNI_EX", "location": "/tmp/damlr-sample/UNI_EX.xml", "scope": null}','6110ab258a968c154f968fb6d317600c','81a03587c586c58c206227401f6a79ca030d1cd328bd01e19ae4b6dcc67a400f','c4b9cecf2ed9df16ec8a00916c9cc8bc2d95a99ed3a9f6c515e2f6219af2b900');
INSERT INTO "events" VALUES(59,'2026-12-21 08:39:40.684111','operator','conflict-settled',NULL,'{"ruling": "same-person", "user": "UNI_EX:alice@uni1.example"}','2f081d7c881c6e4d4bc9638c656223d4','d20d0d868b01a38ca712f88d82e2302ed15d4ac1b2970132a986245625eef7c7','062afe1ae3283ea31e592378b080285641d57798fe19c99e96f0ea88caa97de8');
INSERT INTO "events" VALUES(60,'2026-12-21 08:39:40.737136','system','alias-added',NULL,'{"alias": "UNI_EX:~2b0a453a7ff64d8ad22b89bc4d3697269bbdc461", "user": "UNI_EX:bo@uni1.example"}','f4c773ce8e641e7603e60d61b9f0127e','ec87ac27c17dd989319072bba1ea6fe7ad3983df9d219f8bd9b6e329cc16f20a','9456ff7820bcb48ab20648ddcb72798274d429bf8bceed5b85b49b8b214a3e7d');
INSERT INTO "events" VALUES(61,'2026-12-21 08:39:40.798026','operator','conflict-settled',NULL,'{"ruling": "different-people", "user": "UNI_EX:bo@uni1.example"}','568f72fca8564ace9085cd7ceb281479','f94afea7ce3fc52a51da86f8da075114dcf92d81638e9fcab65fc08a4f19c155','0c345c07dae7db965040a8cf672875d76c811057bc8d234939303c3a1ac8302e');
INSERT INTO "events" VALUES(62,'2026-12-21 08:39:40.830554','system','alias-added',NULL,'{"alias": "UNI_EX:~3ba8e00547e3895e2859d8380eeb8e6513b84e3f", "user": "UNI_EX:cy@uni1.example"}','b767d0eabd1afcb16d2a27f54f2ef6cf','1fbfada41dc6300c1306f041c7d9a8cc73389e8caa79b4857b783182447ea616','59a6dacd0cdb22bf9db78be7d67556f92242be8caec42d3ae9c01ba3058b29c9');
INSERT INTO "events" VALUES(63,'2026-12-21 08:39:40.909471','operator','home-idp-enabled',NULL,'{}','2d3a34f8ba64b489eea5dace662b7d93','0a96340883cf7b86106b1502d30310920569e77a9093df1905c3a9296de99983','e0a8cd1ac0649943d27286a36d3da05d1a7bd40e080d9ddb5521cafd74cd012b');
INSERT INTO "events" VALUES(64,'2026-12-21 08:39:40.920807','operator','provider-trusted',NULL,'{"provider": "https://partner.example/sp", "release": ["user_id", "first_name", "last_name", "affiliation", "hosting_institute", "email", "status", "classes"]}','f6ba6a067a45bf3306967d47568eadc2','6a4b0a0f09b0d8148892d959ad5aede2e3da7182304bbbd6af4d932e9e6bb11e','01508b3ef5c259b73eff0979ad7aed0ae67b82fd5d93c95bb4066aa31ed8f104');
INSERT INTO "events" VALUES(65,'2026-12-21 08:39:41.173832','operator','home-account-added',NULL,'{"user": "INL_LA:ada"}','ede68aeeba0b2bee8544440353b7fb32','ece9c1fa5c6d738f1ed76e9e356c9fa63f008a8ba0218003f1c8986f00631092','a25157b21ff7bc1c28382a1dbfdfc242c3c8e65fd6ade0a9dfcf32a766226522');
INSERT INTO "events" VALUES(66,'2026-12-21 08:39:41.456396','operator','home-account-added',NULL,'{"user": "INL_LA:left"}','b3d3b29b943144fcecb6efc77c50b703','b750d4db40a552e25516af462c86913e2734137e596ff1ca7e0be050995fbda9','132f9d2c522c3b92aad669b26ba4c93ead61a88836c8f0bee0a0778343d109f3');
INSERT INTO "events" VALUES(67,'2026-12-21 08:39:41.475104','operator','account-suspended',NULL,'{"user": "INL_LA:left"}','0e1ed4d5dcce820732097fade661c74c','0fdfe7af2a8167f7b925b14d2742220605411def6891ee1f0dc29052c0682591','3d378e74bcb0771af84d01034d2e99e50dca1ceba12bad9a3a530ee89eb95642');
INSERT INTO "events" VALUES(68,'2026-12-21 08:39:41.475104','operator','home-account-removed',NULL,'{"user": "INL_LA:left"}','6a086463c4ecd0946ba9c00bc84aa675','6d283195ef58044f17d0804201c9ba1b85f102e76eafd71df85586efef1a39cf','712310a1cbedc82f4c859f996a1b36c8ad4558336ed9216a1d6997879ed6f87c');
INSERT INTO "events" VALUES(69,'2026-12-21 08:39:41.891003','INL_LA:guest-v7vr1zp2kysr','guest-registered',NULL,'{"user": "INL_LA:guest-v7vr1zp2kysr"}','759e781952522576a9e01181f52ec0f8','3fe3430a9269eb50cfb4f78d8db0ff6a271f925b42e5181922fd45382d54ed3f','a05794d87edef0a000b46f4f242e9c39339e2b6965f9aedfb549e0d2787f00c1');
INSERT INTO "events" VALUES(70,'2026-12-21 08:39:42.341347','operator','partner-added',NULL,'{"key": "SsfHZ8GGb0y2OcNweg3Ppl_Eh5j-rzv0K8yvUuVhG6s", "partner": "MPI_LA", "url": "http://127.0.0.1:20000"}','da89fec16e0736bd26bbf28b7b82e689','da2fd7155e5d4eb1ad32c98b3f0f3ad4010a33820eeb276e675f074d390af1a4','241ca4682e26dcdd52791125cf12ef70e0be50c4d88459775b534b3d00dea5c7');
INSERT INTO "events" VALUES(71,'2026-12-21 08:39:42.629744','operator','partner-configured',NULL,'{"mirrored": true, "partner": "MPI_LA"}','233cd4c4cf98e6158aa9c1e89b9ad9a2','66f5ba7f99ce2fba29651233a0ec50f1f678403541d9a2872494597d1afd1e0c','d739ffd0bf11e8fcd8585b095b4ae1d23bc252a0ab1fbf56c95212fa0f364257');
INSERT INTO "events" VALUES(72,'2026-12-21 08:39:42.889659','operator','replicated','/tapes','{"copied": 1, "failed": 0, "partner": "MPI_LA"}','d4db84e5a834b9b7b6c6e0e02b93db4c','7e95c043afdff1bf0156581fc0c504b2d7cbf0e0dc86c6499db8bee642642dfd','04a6f54f0b5feac08c91cee933802d8c287e4a8b3c2c0c960b0279f20d71b9cc');
INSERT INTO "events" VALUES(73,'2026-12-21 08:39:42.958350','operator','offered','/corpus/songs','{"partner": "MPI_LA"}','eef28deac30468c0f440c49049746b4b','9ee61273197be15c0e7463cc2c98ddea54810a068d06d9dcc2673058d09a5ad3','80ee30bb63b4e689f3b9f6ea435ae610c3c8a5470ab8067f3497218c462e65b2');
INSERT INTO "events" VALUES(74,'2026-12-21 08:39:43.140370','partner MPI_LA','copies-registered',NULL,'{"count": 3}','407f291b4f30cda06e3615be52694e49','f301d2e0e1cd9566ee902bdcafb5ffa0eb275cdd2f2e71023fa403a5d9548d61','255bdbe627bbb05b0fb2eb44c953d7dc57a095ef43ecd2fd14dd44b823298fe8');
INSERT INTO "events" VALUES(75,'2026-12-21 08:39:43.212915','operator','token-created',NULL,'{"expires_at": "2027-03-21 08:39:43.212915+00:00", "token": 7, "user": "INL_LA:ada"}','f413573c5cffb4b2e4417b3c97fc0204','83ed17cf9a145013bf1a5b6323f881d18524ae424587577c153b52da308e29c6','c6655c3e46bea962babed6b6fda56afd834de5f54b225090f3f4c53b04ccb449');
INSERT INTO "events" VALUES(76,'2026-12-21 08:39:43.244863','operator','token-created',NULL,'{"expires_at": "2027-03-21 08:39:43.244863+00:00", "token": 8, "user": "INL_LA:ada"}','a8c08d22c90a92bb41c007e68e4c96d0','2439abbde03a784bc7f6fd1762e5ab53e16bea4ccbe7a7b00bb4ced245e3e5b6','b2d436cade4793cc648ab306ac6073986c812c251a70f5283d44b90fca328571');
INSERT INTO "events" VALUES(77,'2026-12-21 08:39:43.337930','operator','application-registered',NULL,'{"client": "annex", "scope": "basket partners write:/ manage:/"}','975db8fc2c292b7dab7897e59d08a430','ac51dc8e13789fd9aa6694bf15234fa52063eeaf56e5e33daa676d68c69f7075','adb63f38935e313ec03554cb7dadcb15a54fa2ea5ff1760e362c895f2a72671d');
INSERT INTO "events" VALUES(78,'2026-12-21 08:39:43.389229','INL_LA:ada','application-authorized',NULL,'{"application": "annex", "scope": "basket"}','7874ae5c401462604613f4a25f665125','4d754ac8b9e72bbcd09a1980d3397d89e63b93b09890d4a2c111090baa75d511','785c37d30389ef78a2281634e4fe3310711ce3a30f27204f7f21de3365b9be2f');
INSERT INTO "events" VALUES(79,'2026-12-21 08:39:43.431321','INL_LA:ada','token-exchanged',NULL,'{"application": "annex", "partner": "MPI_LA", "scope": "basket"}','a81a52d7254bd6e85e6ea0b611cb8d46','1855ad2c2c3b351e7f6e30d0c7420f94a166fe01a7f98ce641db4b934de923a2','f5dd5e0d98f33caeb0d13e13081218a6a42a359cca297ca82f0f041493139a28');
INSERT INTO "events" VALUES(80,'2026-12-21 08:39:43.991596','operator','account-erased',NULL,'{"user": "ERASED:4"}','444e70d4876fe698cb4adaa6515fd5a7','35ce6fb43c4d08db1e8f1c4fed7443028311f15df5ca99099eefd46b98d870fb','f5200c9a47ba4cd709eaee8bda83d5493a03bd286f2a833df8ec5300c3c00463');
INSERT INTO "events" VALUES(81,'2026-12-21 08:39:43.991596','system','trail-redacted',NULL,'{"seals": {"27": "4d4fb098220a73b25c9d564a26c831924514bfeadd1797e63f081be31e08b794", "28": "6176bea5743d3902ce115ff52c25a2d47ec6de9f32903f496faa3bc87327b65c", "29": "5c1bdaf4050cd4d131530aa8691cfeabb2f0a74f9a877a89198b98789687241c", "30": "2926b65f0c59cc46ae56f31af8a7314ab8249e6f0c3ae3a5f5e81424156b7c33", "40": "6c4dfcc6da7a9e707cb1f85d6ea7377c1c3c610966511948a61a5c88a26992d2"}}','4fbc1664e07a1f096b300023e18e6d03','182a64e467b499e68473fe35b7a04cf8ad2e41cf27d7a62ddf99f1d82b339f39','2ce4d11797bfd5be06b87932bc3a20b5f44565455c898519869c7e7164040cd6');
INSERT INTO "events" VALUES(82,'2026-12-21 08:39:44.075186','operator','request-submitted','/corpus/stories','{"request": 2, "user": "INL_LA:bram"}','e2b0f18440cdee62bfb160248f3bdeaf','0bb6174b63f6c29c205ff627a748cf859bff8ac7b67d5218ca050d7a73edda49','93c0ce6a74b3a9a9c1d2344f1e6929c708274590193512aca2ab0a065929b645');
INSERT INTO "events" VALUES(83,'2026-12-21 08:39:44.075186','operator','request-consent-asked','/corpus/stories','{"request": 2, "user": "INL_LA:bram"}','d545ab09abe3809fc0168848e54e9ed1','532e36e34b29841f50080a0b199cb9700cfb1e656d634208dc754759efe324aa','ca7ba588786777b0e00729736d7e73d5a066e268412d78f491844151606ede57');
CREATE TABLE exchanges (
	partner_id TEXT NOT NULL, 
	reference TEXT NOT NULL, 
	account_id INTEGER NOT NULL, 
	authorization_id INTEGER, 
	outdated BOOLEAN NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_exchanges PRIMARY KEY (partner_id, reference), 
	CONSTRAINT fk_exchanges_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT fk_exchanges_authorization_id FOREIGN KEY(authorization_id) REFERENCES authorizations (id) ON DELETE SET NULL
);
INSERT INTO "exchanges" VALUES('MPI_LA','a1-1797842383',1,1,0,'2026-12-21 09:39:43.431321');
CREATE TABLE groups (
	"key" TEXT NOT NULL, 
	name TEXT NOT NULL, 
	node_id INTEGER NOT NULL, 
	CONSTRAINT pk_groups PRIMARY KEY ("key"), 
	CONSTRAINT fk_groups_node_id FOREIGN KEY(node_id) REFERENCES nodes (id)
);
INSERT INTO "groups" VALUES('g:choir','Choir',1);
INSERT INTO "groups" VALUES('g:singers','Singers',2);
INSERT INTO "groups" VALUES('g:visitors','Visitors',1);
CREATE TABLE handle_journal (
	handle_key TEXT NOT NULL, 
	node_id BIGINT, 
	set_id TEXT, 
	hidden BOOLEAN NOT NULL, 
	sequence BIGINT NOT NULL, 
	changes BIGINT NOT NULL, 
	due_at DATETIME, 
	attempts INTEGER NOT NULL, 
	problem TEXT, 
	CONSTRAINT pk_handle_journal PRIMARY KEY (handle_key)
);
INSERT INTO "handle_journal" VALUES('1839/00-6C8C-FF0A-ACEE-11C9-4',NULL,NULL,0,1797842379139619,0,'2026-12-21 08:39:39.139619',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-6F79-5582-23DF-10DF-6',NULL,NULL,0,1797842379139620,0,'2026-12-21 08:39:39.139619',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-C824-E8E3-78B1-4D05-8',NULL,NULL,0,1797842383140371,1,'2026-12-21 08:39:43.140370',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-9A55-D347-41B6-7F8E-2',NULL,NULL,0,1797842379180563,1,'2026-12-21 08:39:39.180563',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-1F0A-9725-2AE2-92EA-6',NULL,NULL,0,1797842379139623,0,'2026-12-21 08:39:39.139619',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-7A6B-3686-D7E0-28E6-A',NULL,NULL,0,1797842379139624,0,'2026-12-21 08:39:39.139619',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-AA71-4B67-DD4F-8066-C',NULL,NULL,0,1797842379139625,0,'2026-12-21 08:39:39.139619',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-B402-E1D5-A41D-D806-9',NULL,NULL,0,1797842379139626,0,'2026-12-21 08:39:39.139619',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-DCF1-BB04-8A48-BB13-9',NULL,NULL,0,1797842383140372,1,'2026-12-21 08:39:43.140370',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-A1CE-065C-02E6-E617-3',NULL,NULL,0,1797842383140370,0,'2026-12-21 08:39:43.140370',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-9602-DB7C-6BC6-A802-C',NULL,NULL,0,1797842383469514,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-T',NULL,NULL,0,1797842383469515,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-0636-1867-96C4-0925-7',NULL,NULL,0,1797842383469516,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-DF56-E2AB-9C3D-A72B-4',NULL,NULL,0,1797842383469517,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-8189-93AB-D2CA-633E-8',NULL,NULL,0,1797842383469518,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-0E4C-E028-23AC-16B0-1',NULL,NULL,0,1797842383469519,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-F89F-B19A-166E-E7E0-0',NULL,NULL,0,1797842383469520,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-F707-A5EF-0B05-E0C5-B',NULL,NULL,0,1797842383469521,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-695A-BC52-E58B-D3C9-9',NULL,NULL,0,1797842383469522,0,'2026-12-21 08:39:43.469514',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-EF9A-D77E-9364-D985-8',NULL,NULL,0,1797842383469523,0,'2026-12-21 08:39:43.469514',0,NULL);
CREATE TABLE handle_values (
	handle_key TEXT NOT NULL, 
	handle TEXT NOT NULL, 
	content JSON NOT NULL, 
	administrator BOOLEAN NOT NULL, 
	mirrored_from TEXT, 
	CONSTRAINT pk_handle_values PRIMARY KEY (handle_key), 
	CONSTRAINT fk_handle_values_mirrored_from FOREIGN KEY(mirrored_from) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "handle_values" VALUES('1839/ADMIN','1839/ADMIN','[{"index": 100, "type": "HS_ADMIN", "data": {"format": "admin", "value": {"handle": "1839/ADMIN", "index": 300, "permissions": "111111111111"}}, "ttl": 86400, "timestamp": "2026-12-21T08:39:39Z"}, {"index": 300, "type": "HS_SECKEY", "data": {"format": "string", "value": "$argon2id$v=19$m=65536,t=3,p=4$wKHBTQ/+Ja5scJGo7Gvjmg$D+NQwb34vadIvUlPmCqD3ZD+Yj7u8+xetGc6xK75SPI"}, "permissions": "1100", "ttl": 86400, "timestamp": "2026-12-21T08:39:39Z"}]',1,NULL);
INSERT INTO "handle_values" VALUES('2196/00-2512-D65E-95A5-0A04-F','2196/00-2512-D65E-95A5-0A04-F','[{"index": 7001, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:20000/hdl/2196/00-2512-D65E-95A5-0A04-F"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}, {"index": 7002, "type": "10320/loc", "data": {"format": "string", "value": "<locations><location id=\"MPI_LA\" href=\"http://127.0.0.1:20000/hdl/2196/00-2512-D65E-95A5-0A04-F\" weight=\"1\"/><location id=\"INL_LA\" href=\"http://127.0.0.1:8471/hdl/2196/00-2512-D65E-95A5-0A04-F\" weight=\"0\"/></locations>"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}, {"index": 7003, "type": "CHECKSUM", "data": {"format": "string", "value": "sha256:7692c3ad3540bb803c020b3aee66cd8887123234ea0c6e7143c0add73ff431ed"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}, {"index": 7100, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:8471/hdl/2196/00-2512-D65E-95A5-0A04-F"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}]',0,'MPI_LA');
INSERT INTO "handle_values" VALUES('2196/00-5A30-7ACD-572F-7722-E','2196/00-5A30-7ACD-572F-7722-E','[{"index": 7001, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:20000/hdl/2196/00-5A30-7ACD-572F-7722-E"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}, {"index": 7002, "type": "10320/loc", "data": {"format": "string", "value": "<locations><location id=\"MPI_LA\" href=\"http://127.0.0.1:20000/hdl/2196/00-5A30-7ACD-572F-7722-E\" weight=\"1\"/><location id=\"INL_LA\" href=\"http://127.0.0.1:8471/hdl/2196/00-5A30-7ACD-572F-7722-E\" weight=\"0\"/></locations>"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}, {"index": 7100, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:8471/hdl/2196/00-5A30-7ACD-572F-7722-E"}, "ttl": 300, "timestamp": "2026-12-21T08:39:42Z"}]',0,'MPI_LA');
CREATE TABLE home_accounts (
	identifier TEXT NOT NULL, 
	email_key TEXT, 
	details JSON NOT NULL, 
	password_hash TEXT, 
	host TEXT, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_home_accounts PRIMARY KEY (identifier), 
	CONSTRAINT uq_home_accounts_email_key UNIQUE (email_key)
);
INSERT INTO "home_accounts" VALUES('ada','ada@example.org','{"first_name": "", "last_name": "", "affiliation": "", "hosting_institute": "", "emails": ["ada@example.org"], "statuses": [], "classes": []}','$argon2id$v=19$m=65536,t=3,p=4$YAxHRRgJ9GZDZhoHv+ohxw$WaXV5MKK3fa3SXfecn+DdRYPSpnKwF5BkWtYDU34rEE',NULL,'2026-12-21 08:39:41.173832');
CREATE TABLE home_participants (
	name_id TEXT NOT NULL, 
	session_id INTEGER NOT NULL, 
	provider_id TEXT NOT NULL, 
	is_saml2 BOOLEAN NOT NULL, 
	CONSTRAINT pk_home_participants PRIMARY KEY (name_id), 
	CONSTRAINT fk_home_participants_session_id FOREIGN KEY(session_id) REFERENCES home_sessions (id) ON DELETE CASCADE
);
INSERT INTO "home_participants" VALUES('_c616f4ad9a8eea1183e3ab2e2829b9abb45a6f43',1,'https://partner.example/sp',1);
CREATE TABLE home_providers (
	entity_id TEXT NOT NULL, 
	document TEXT NOT NULL, 
	release JSON, 
	allow_sha1 BOOLEAN NOT NULL, 
	encrypt BOOLEAN NOT NULL, 
	attribute_query BOOLEAN NOT NULL, 
	CONSTRAINT pk_home_providers PRIMARY KEY (entity_id)
);
INSERT INTO "home_providers" VALUES('https://partner.example/sp','<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="https://partner.example/sp">
  <SPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <AssertionConsumerService index="1" Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="https://partner.example/acs"/>
  </SPSSODescriptor>
  <Organization><OrganizationName xml:lang="en">Musée fictif</OrganizationName></Organization>
</EntityDescriptor>',NULL,0,1,0);
CREATE TABLE home_sessions (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	digest TEXT NOT NULL, 
	identifier TEXT NOT NULL, 
	authenticated_at DATETIME NOT NULL, 
	used_at DATETIME NOT NULL, 
	CONSTRAINT uq_home_sessions_digest UNIQUE (digest)
);
INSERT INTO "home_sessions" VALUES(1,'379d6c5ee497ddf22d44af4d134895b90db7b9c4f9043f30cd24cdc746b08b21','ada','2026-12-21 08:39:41.762210','2026-12-21 08:39:41.763999');
CREATE TABLE identifiers (
	user_key TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	account_id INTEGER NOT NULL, 
	kind TEXT, 
	CONSTRAINT pk_identifiers PRIMARY KEY (user_key), 
	CONSTRAINT fk_identifiers_account_id FOREIGN KEY(account_id) REFERENCES accounts (id)
);
INSERT INTO "identifiers" VALUES('u:inl_la:ada','INL_LA:ada',1,NULL);
INSERT INTO "identifiers" VALUES('u:inl_la:bram','INL_LA:bram',2,NULL);
INSERT INTO "identifiers" VALUES('u:inl_la:cato','INL_LA:cato',3,NULL);
INSERT INTO "identifiers" VALUES('u:inl_la:mia','INL_LA:mia',5,NULL);
INSERT INTO "identifiers" VALUES('u:inl_la:sam','INL_LA:sam',6,NULL);
INSERT INTO "identifiers" VALUES('u:uni_ex:alice@uni1.example','UNI_EX:alice@uni1.example',7,'eppn');
INSERT INTO "identifiers" VALUES('u:uni_ex:~ad9f47fd220a232d9043179398e44c144eaac5ac','UNI_EX:~ad9f47fd220a232d9043179398e44c144eaac5ac',7,'persistent-id');
INSERT INTO "identifiers" VALUES('u:uni_ex:bo@uni1.example','UNI_EX:bo@uni1.example',9,'eppn');
INSERT INTO "identifiers" VALUES('u:uni_ex:~2b0a453a7ff64d8ad22b89bc4d3697269bbdc461','UNI_EX:~2b0a453a7ff64d8ad22b89bc4d3697269bbdc461',9,'persistent-id');
INSERT INTO "identifiers" VALUES('u:uni_ex:~0e79d117587d8cfd60187c9c60dbbc50ab2d7455','UNI_EX:~0e79d117587d8cfd60187c9c60dbbc50ab2d7455',10,'persistent-id');
INSERT INTO "identifiers" VALUES('u:uni_ex:cy@uni1.example','UNI_EX:cy@uni1.example',11,'eppn');
INSERT INTO "identifiers" VALUES('u:uni_ex:~3ba8e00547e3895e2859d8380eeb8e6513b84e3f','UNI_EX:~3ba8e00547e3895e2859d8380eeb8e6513b84e3f',11,'persistent-id');
INSERT INTO "identifiers" VALUES('u:inl_la:left','INL_LA:left',12,NULL);
INSERT INTO "identifiers" VALUES('u:erased:4','ERASED:4',4,NULL);
CREATE TABLE identity_conflicts (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	fingerprint TEXT NOT NULL, 
	idp TEXT NOT NULL, 
	identifiers JSON NOT NULL, 
	name TEXT NOT NULL, 
	email TEXT, 
	first_at DATETIME NOT NULL, 
	last_at DATETIME NOT NULL, 
	CONSTRAINT uq_identity_conflicts_fingerprint UNIQUE (fingerprint)
);
INSERT INTO "identity_conflicts" VALUES(3,'8ecf9f6e58fc37b79a52d165545b1ce4ac2909dc0b532aae03a3636091b1e1b2','https://idp.uni1.example/entity','{"UNI_EX:cy@uni1.example": "eppn", "UNI_EX:~39aa91b24c9823ffea4d5aa1918020d41206cbca": "persistent-id"}','',NULL,'2026-12-21 08:39:40.889998','2026-12-21 08:39:40.889998');
CREATE TABLE idp_entities (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	entity_id TEXT NOT NULL, 
	federation_id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	sort_name TEXT NOT NULL, 
	search_text TEXT NOT NULL, 
	hidden BOOLEAN NOT NULL, 
	valid_until DATETIME, 
	listed BOOLEAN NOT NULL, 
	etag TEXT, 
	last_modified TEXT, 
	document TEXT NOT NULL, 
	CONSTRAINT fk_idp_entities_federation_id FOREIGN KEY(federation_id) REFERENCES idp_sources (federation_id), 
	CONSTRAINT uq_idp_entities_entity_id_federation_id UNIQUE (entity_id, federation_id)
);
INSERT INTO "idp_entities" VALUES(1,'https://idp.uni1.example/entity','UNI_EX','University 1','university 1',' university 1 uni1 example idp',0,NULL,1,NULL,NULL,'[{"entity_id":"https://idp.uni1.example/entity","names":{"en":"University 1"},"keywords":[],"contacts":[{"kind":"support","email":"helpdesk@uni.example.org","given_name":"","surname":""}],"categories":[],"valid_until":null,"idp":{"signing_certificates":["MIICyzCCAbOgAwIBAgIUAm_3dguwa6RWJuJccliKW8ze4aAwDQYJKoZIhvcNAQELBQAwDjEMMAoGA1UEAwwDaWRwMB4XDTI2MTIyMTA3Mzk0MFoXDTMxMTIyMDA4Mzk0MFowDjEMMAoGA1UEAwwDaWRwMIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAvh8IR5rtdCncBOYsHzUeZAQjgYZhAOR3kwaf-4UlBWLQFk_3qbyKubaBa8Cd4Nn42SPRDSeWlkmKNC-R4RRr9pWBPp0N5XynKZJgXBamPBCikMWm2oitorqI1ckfRzd6ieIutywZA9XOt8vFsk5DsJM1ViiLFxBt9olMNkWG5VcXbqQHo3gR7FnxBm2zrAZxTrzdUGFqhwfdSLACOnGBT7WF8hG96D8_8KSI41Wz-uFseg8qnx46_Njd5poQMnRAEgAEKbsSxvTE7iSpDIZMAd9WqIbvy1AiLn6CjgWgzhkEVsV_3ugF_yZ0wYARAzct3y4l5smZ_mb4YcPHCBDj_QIDAQABoyEwHzAdBgNVHQ4EFgQU6R2qE4DnVLuYBqjdY-W1qTgb-PEwDQYJKoZIhvcNAQELBQADggEBAFimnSuE4zoF-B3K_q6wXsD-kdaIwVtuRPhpqSepDw4sPV3Zz4L12rtd6LeD1UYB0cbaY9tApxMoc-ClZdwtC0-Mdey_GXrchwqHLYD596M3jrtnQwIGtkjisnvkv43-K5IUQc1a62mY8rZWRYQ5upwIxawsckPu18N-waeY_GrDfHvQabWyR2i-T56VYGguQEHanPxzbgKeHUnJfEhi9IEz1WxIVqRUmt0x_uqYdk5nFF4RdYC8G1ZS5lzbR_yuTtr10fROaFefRB2Z4JAtXWkviLyrtswSUkh5Qw7_qMZQMGfQxR9BWGp_wX3Wc9tKr8hOsnke3SKzNkf9p0ftimY="],"sso_services":[{"binding":"urn:mace:shibboleth:1.0:profiles:AuthnRequest","location":"https://idp.uni1.example/sso","response_location":null,"index":null,"is_default":null},{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect","location":"https://idp.uni1.example/sso","response_location":null,"index":null,"is_default":null}],"artifact_services":[{"binding":"urn:oasis:names:tc:SAML:1.0:bindings:SOAP-binding","location":"https://idp.uni1.example/soap1","response_location":null,"index":1,"is_default":null},{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:SOAP","location":"https://idp.uni1.example/soap2","response_location":null,"index":2,"is_default":null},{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:SOAP","location":"https://idp.uni1.example/soap300","response_location":null,"index":300,"is_default":null}],"logout_services":[{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect","location":"https://idp.uni1.example/logout","response_location":null,"index":null,"is_default":null}],"attribute_services":[{"binding":"urn:oasis:names:tc:SAML:1.0:bindings:SOAP-binding","location":"https://idp.uni1.example/query","response_location":null,"index":null,"is_default":null}],"attribute_certificates":["MIICyzCCAbOgAwIBAgIUAm_3dguwa6RWJuJccliKW8ze4aAwDQYJKoZIhvcNAQELBQAwDjEMMAoGA1UEAwwDaWRwMB4XDTI2MTIyMTA3Mzk0MFoXDTMxMTIyMDA4Mzk0MFowDjEMMAoGA1UEAwwDaWRwMIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAvh8IR5rtdCncBOYsHzUeZAQjgYZhAOR3kwaf-4UlBWLQFk_3qbyKubaBa8Cd4Nn42SPRDSeWlkmKNC-R4RRr9pWBPp0N5XynKZJgXBamPBCikMWm2oitorqI1ckfRzd6ieIutywZA9XOt8vFsk5DsJM1ViiLFxBt9olMNkWG5VcXbqQHo3gR7FnxBm2zrAZxTrzdUGFqhwfdSLACOnGBT7WF8hG96D8_8KSI41Wz-uFseg8qnx46_Njd5poQMnRAEgAEKbsSxvTE7iSpDIZMAd9WqIbvy1AiLn6CjgWgzhkEVsV_3ugF_yZ0wYARAzct3y4l5smZ_mb4YcPHCBDj_QIDAQABoyEwHzAdBgNVHQ4EFgQU6R2qE4DnVLuYBqjdY-W1qTgb-PEwDQYJKoZIhvcNAQELBQADggEBAFimnSuE4zoF-B3K_q6wXsD-kdaIwVtuRPhpqSepDw4sPV3Zz4L12rtd6LeD1UYB0cbaY9tApxMoc-ClZdwtC0-Mdey_GXrchwqHLYD596M3jrtnQwIGtkjisnvkv43-K5IUQc1a62mY8rZWRYQ5upwIxawsckPu18N-waeY_GrDfHvQabWyR2i-T56VYGguQEHanPxzbgKeHUnJfEhi9IEz1WxIVqRUmt0x_uqYdk5nFF4RdYC8G1ZS5lzbR_yuTtr10fROaFefRB2Z4JAtXWkviLyrtswSUkh5Qw7_qMZQMGfQxR9BWGp_wX3Wc9tKr8hOsnke3SKzNkf9p0ftimY="],"scopes":[{"value":"uni1.example","is_regexp":false}],"wants_signed_requests":false,"error_url":"https://idp.uni1.example/help"},"sp":null}]');
CREATE TABLE idp_failures (
	entity_id TEXT NOT NULL, 
	problem TEXT NOT NULL, 
	times INTEGER NOT NULL, 
	last_at DATETIME NOT NULL, 
	reference TEXT NOT NULL, 
	CONSTRAINT pk_idp_failures PRIMARY KEY (entity_id, problem)
);
INSERT INTO "idp_failures" VALUES('https://idp.uni1.example/entity','identity-conflict',3,'2026-12-21 08:39:40.893567','1d03b0e9');
CREATE TABLE idp_sources (
	federation_id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	location TEXT NOT NULL, 
	added_at DATETIME NOT NULL, 
	certificates JSON NOT NULL, 
	scope TEXT, 
	profile TEXT, 
	allow_sha1 BOOLEAN NOT NULL, 
	academic BOOLEAN NOT NULL, 
	max_validity_days INTEGER, 
	one_institution BOOLEAN NOT NULL, 
	checked_at DATETIME, 
	valid_until DATETIME, 
	etag TEXT, 
	last_modified TEXT, 
	error TEXT, 
	skipped JSON NOT NULL, 
	CONSTRAINT pk_idp_sources PRIMARY KEY (federation_id)
);
INSERT INTO "idp_sources" VALUES('UNI_EX','file','/tmp/damlr-sample/UNI_EX.xml','2026-12-21 08:39:40.221191','[]',NULL,NULL,0,1,28,1,'2026-12-21 08:39:40.221246',NULL,NULL,NULL,NULL,'[]');
CREATE TABLE levels (
	node_id INTEGER NOT NULL, 
	type TEXT NOT NULL, 
	level TEXT NOT NULL, 
	last_day DATE, 
	next_level TEXT, 
	authority_id INTEGER, imported BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT pk_levels PRIMARY KEY (node_id, type), 
	CONSTRAINT fk_levels_authority_id FOREIGN KEY(authority_id) REFERENCES nodes (id), 
	CONSTRAINT fk_levels_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "levels" VALUES(19,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(20,'*','open',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(27,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(28,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(29,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(30,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(31,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(32,'*','restricted',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(33,'*','closed',NULL,NULL,NULL,1);
INSERT INTO "levels" VALUES(2,'lexicon','open',NULL,NULL,NULL,0);
INSERT INTO "levels" VALUES(6,'*','closed','2090-01-31','open',NULL,0);
CREATE TABLE listings (
	node_id INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	changed_at DATETIME NOT NULL, 
	digest TEXT NOT NULL, 
	bequest TEXT, 
	subcollection_of INTEGER, 
	CONSTRAINT pk_listings PRIMARY KEY (node_id), 
	CONSTRAINT fk_listings_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "listings" VALUES(1,'unlisted','2026-12-21 08:39:39.109327','bd0bd10f3cebcbb8c3ba','0e0ce25613b4a18902e0',NULL);
INSERT INTO "listings" VALUES(2,'published','2026-12-21 08:39:43.664321','b2640e03de5644052d35','308671ca79a2303597f9',1);
INSERT INTO "listings" VALUES(3,'unlisted','2026-12-21 08:39:43.540817','3e28e0ac36d7ab7a34ce','c16db507d854203283b2',NULL);
INSERT INTO "listings" VALUES(4,'published','2026-12-21 08:39:39.188872','bb6ab9b4cd82542655bf','c8ee4ce87a217181f6a2',2);
INSERT INTO "listings" VALUES(5,'published','2026-12-21 08:39:39.109327','b91b53ea0f57c4cf065b','0c402e55a89428bd186b',2);
INSERT INTO "listings" VALUES(6,'published','2026-12-21 08:39:43.664321','83f3084d180fcd902808','b07270d5259b4f6e71fe',2);
INSERT INTO "listings" VALUES(7,'unlisted','2026-12-21 08:39:43.664321','76407c20444bf000144a',NULL,NULL);
INSERT INTO "listings" VALUES(8,'deleted','2026-12-21 08:39:43.540817','33e2970b5006f75640ec',NULL,NULL);
INSERT INTO "listings" VALUES(9,'published','2026-12-21 08:39:39.109327','dee44cedb152a6162283',NULL,NULL);
INSERT INTO "listings" VALUES(10,'published','2026-12-21 08:39:39.188872','f1784ee9f99ea984b82a',NULL,NULL);
INSERT INTO "listings" VALUES(11,'published','2026-12-21 08:39:39.109327','3a7c2f9be34f09989ed2',NULL,NULL);
INSERT INTO "listings" VALUES(12,'published','2026-12-21 08:39:39.109327','0e6ade33f5677be13d96',NULL,NULL);
INSERT INTO "listings" VALUES(13,'published','2026-12-21 08:39:43.664321','ee5449d6dcd9933f2ad0',NULL,NULL);
INSERT INTO "listings" VALUES(14,'published','2026-12-21 08:39:43.664321','96c65f753f586339a594',NULL,NULL);
INSERT INTO "listings" VALUES(15,'published','2026-12-21 08:39:39.254968','4a315525f0fa12231ae0','2002e9e55ec866795ca4',1);
INSERT INTO "listings" VALUES(16,'published','2026-12-21 08:39:39.254968','f6f01ea440cb15e4f7ef','86b3e44e8b950157c359',15);
INSERT INTO "listings" VALUES(17,'published','2026-12-21 08:39:39.254968','686f6975f9aa5ce3ae15','02e5d84784ac32666bc7',16);
INSERT INTO "listings" VALUES(18,'published','2026-12-21 08:39:39.254968','239c558d11160663e23b','77d4aca4505a6fe65e4d',16);
INSERT INTO "listings" VALUES(19,'published','2026-12-21 08:39:39.254968','45d100c032e566c3134a',NULL,NULL);
INSERT INTO "listings" VALUES(20,'published','2026-12-21 08:39:39.254968','aefab913eb750adec66e',NULL,NULL);
INSERT INTO "listings" VALUES(21,'published','2026-12-21 08:39:39.254968','c654e1bf0bb68c2ab886',NULL,NULL);
INSERT INTO "listings" VALUES(22,'published','2026-12-21 08:39:39.373596','8432292b40eb4739d2fe','551633abbd5c7998c131',1);
INSERT INTO "listings" VALUES(23,'published','2026-12-21 08:39:39.373596','60b844eb6b47912f0c99','8b3d2b72be8cd1ca1467',22);
INSERT INTO "listings" VALUES(24,'published','2026-12-21 08:39:39.373596','11299416e798437a5712','20cf0a035f2e70866648',23);
INSERT INTO "listings" VALUES(25,'published','2026-12-21 08:39:39.373596','175afbfafc1fc7454889','f912239672b2b7659429',23);
INSERT INTO "listings" VALUES(26,'published','2026-12-21 08:39:39.373596','8365f2f00be6f1bfce48','d6acbf9260ad60c1ea7c',23);
INSERT INTO "listings" VALUES(27,'published','2026-12-21 08:39:39.373596','00a729b26031e41438dc',NULL,NULL);
INSERT INTO "listings" VALUES(28,'published','2026-12-21 08:39:39.373596','aa3b86aae4c8056cb3de',NULL,NULL);
INSERT INTO "listings" VALUES(29,'published','2026-12-21 08:39:39.373596','e843a3543d94dc0afa5b',NULL,NULL);
INSERT INTO "listings" VALUES(30,'published','2026-12-21 08:39:39.373596','887f7754be048d530ca4',NULL,NULL);
INSERT INTO "listings" VALUES(31,'published','2026-12-21 08:39:39.373596','faaead68a582689aa4cf',NULL,NULL);
INSERT INTO "listings" VALUES(32,'published','2026-12-21 08:39:39.373596','49919b4864dbd95d1a49',NULL,NULL);
INSERT INTO "listings" VALUES(33,'published','2026-12-21 08:39:39.373596','5646a08caeb208aa2b0b',NULL,NULL);
INSERT INTO "listings" VALUES(34,'published','2026-12-21 08:39:43.540817','c801091559fcbc8f930c','53d6a3f77cecbbb59f22',1);
INSERT INTO "listings" VALUES(35,'published','2026-12-21 08:39:43.540817','2efd2d2e51d9f22ebdb1','34c6ccc13cff9c3b2a7f',1);
INSERT INTO "listings" VALUES(36,'published','2026-12-21 08:39:43.540817','183f8e276a9ea90bc505',NULL,NULL);
CREATE TABLE locations (
	id INTEGER NOT NULL, 
	node_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	address TEXT NOT NULL, 
	size BIGINT, 
	modified_ns BIGINT, 
	CONSTRAINT pk_locations PRIMARY KEY (id), 
	CONSTRAINT fk_locations_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE, 
	CONSTRAINT uq_locations_address UNIQUE (address)
);
INSERT INTO "locations" VALUES(1,7,'file','/tmp/damlr-sample/storage/corpus/elders/oath.wav',4,1797842379065744808);
INSERT INTO "locations" VALUES(2,8,'file','/tmp/damlr-sample/storage/corpus/mistake.wav',7,1797842379065857065);
INSERT INTO "locations" VALUES(3,9,'file','/tmp/damlr-sample/storage/corpus/songs/lullaby.eaf',22,1797842379065560082);
INSERT INTO "locations" VALUES(5,11,'file','/tmp/damlr-sample/storage/corpus/stories/Günther.wav',4,1797842379065678849);
INSERT INTO "locations" VALUES(6,12,'file','/tmp/damlr-sample/storage/corpus/stories/flood.wav',5,1797842379065627443);
INSERT INTO "locations" VALUES(7,13,'file','/tmp/damlr-sample/storage/corpus/thesis/interview.wav',9,1797842379065809564);
INSERT INTO "locations" VALUES(8,14,'file','/tmp/damlr-sample/storage/corpus/words.lift',7,1797842379065903764);
INSERT INTO "locations" VALUES(9,10,'file','/tmp/damlr-sample/storage/corpus/songs/lullaby.wav',11,1797842379168943498);
INSERT INTO "locations" VALUES(10,19,'file','/tmp/damlr-sample/deposit/Media/muli.mp4',10,1797842379217335169);
INSERT INTO "locations" VALUES(11,20,'file','/tmp/damlr-sample/deposit/Media/tide.wav',10,1797842379217266566);
INSERT INTO "locations" VALUES(12,21,'file','/tmp/damlr-sample/deposit/Annotations/tide.eaf',22,1797842379217414377);
INSERT INTO "locations" VALUES(13,27,'file','/tmp/damlr-sample/storage/gazette/processed/ferry/PrimaryData.txt',36,1797839632781643507);
INSERT INTO "locations" VALUES(14,28,'file','/tmp/damlr-sample/home/derived/0e/adb00c887499d4e8c01742e928b45e3feda3bd.xml',388,1797842379348973022);
INSERT INTO "locations" VALUES(15,29,'file','/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-pos.xml',201,1797839632781553293);
INSERT INTO "locations" VALUES(16,30,'file','/tmp/damlr-sample/home/derived/4c/4ffe35f9e56b10771eba84275d8d90f9dec684.xml',312,1797842379351084397);
INSERT INTO "locations" VALUES(17,31,'file','/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-syntax.xml',135,1797839632781643507);
INSERT INTO "locations" VALUES(18,32,'file','/tmp/damlr-sample/storage/gazette/original/page1.xml',204,1797839632781345684);
INSERT INTO "locations" VALUES(19,33,'file','/tmp/damlr-sample/storage/gazette/transformation/split.txt',87,1797839632781643507);
INSERT INTO "locations" VALUES(20,36,'file','/tmp/damlr-sample/home/data/copies/MPI_LA/39/39c9ac1f12415c8e9096bbe084971fab56075f24eb73c34ebffa015722e09e69',3,1797842382819378715);
CREATE TABLE managers (
	node_id INTEGER NOT NULL, 
	user_key TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	authority_id INTEGER, 
	CONSTRAINT pk_managers PRIMARY KEY (node_id, user_key), 
	CONSTRAINT fk_managers_authority_id FOREIGN KEY(authority_id) REFERENCES nodes (id), 
	CONSTRAINT fk_managers_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "managers" VALUES(5,'u:inl_la:mia','INL_LA:mia',NULL);
CREATE TABLE members (
	group_key TEXT NOT NULL, 
	member_key TEXT NOT NULL, 
	source TEXT NOT NULL, 
	member TEXT NOT NULL, 
	last_day DATE, 
	CONSTRAINT pk_members PRIMARY KEY (group_key, member_key, source), 
	CONSTRAINT fk_members_group_key FOREIGN KEY(group_key) REFERENCES groups ("key") ON DELETE CASCADE
);
INSERT INTO "members" VALUES('g:choir','u:inl_la:ada','','U:INL_LA:ada',NULL);
INSERT INTO "members" VALUES('g:choir','u:inl_la:bram','','U:INL_LA:bram',NULL);
INSERT INTO "members" VALUES('g:choir','u:inl_la:cato','','U:INL_LA:cato',NULL);
INSERT INTO "members" VALUES('g:choir','u:inl_la:sam','','U:INL_LA:sam',NULL);
INSERT INTO "members" VALUES('g:singers','g:choir','','G:Choir',NULL);
INSERT INTO "members" VALUES('g:visitors','u:inl_la:ada','','U:INL_LA:ada','2026-12-28');
CREATE TABLE merged_accounts (
	account_id INTEGER NOT NULL, 
	into_id INTEGER NOT NULL, 
	CONSTRAINT pk_merged_accounts PRIMARY KEY (account_id), 
	CONSTRAINT fk_merged_accounts_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT fk_merged_accounts_into_id FOREIGN KEY(into_id) REFERENCES accounts (id)
);
INSERT INTO "merged_accounts" VALUES(8,7);
CREATE TABLE mounts (
	node_id INTEGER NOT NULL, 
	url TEXT, 
	post_reads BOOLEAN NOT NULL, 
	attributes JSON NOT NULL, 
	keep_host BOOLEAN NOT NULL, 
	CONSTRAINT pk_mounts PRIMARY KEY (node_id), 
	CONSTRAINT fk_mounts_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "mounts" VALUES(34,NULL,0,'["email"]',0);
CREATE TABLE nodes (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	parent_id INTEGER, 
	path TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	type TEXT, 
	layer TEXT, 
	title TEXT, 
	description TEXT, 
	handle TEXT, 
	handle_key TEXT, 
	hidden BOOLEAN NOT NULL, 
	inherits BOOLEAN NOT NULL, 
	conduct TEXT, 
	withdrawn_at DATETIME, 
	withdrawal_note TEXT, 
	withdrawal_authority_id INTEGER, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT fk_nodes_parent_id FOREIGN KEY(parent_id) REFERENCES nodes (id), 
	CONSTRAINT fk_nodes_withdrawal_authority_id FOREIGN KEY(withdrawal_authority_id) REFERENCES nodes (id), 
	CONSTRAINT uq_nodes_handle_key UNIQUE (handle_key), 
	CONSTRAINT uq_nodes_path UNIQUE (path)
);
INSERT INTO "nodes" VALUES(1,NULL,'/','collection',NULL,NULL,NULL,NULL,NULL,NULL,0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:38.934654');
INSERT INTO "nodes" VALUES(2,1,'/corpus','collection',NULL,NULL,NULL,NULL,'1839/00-BEC6-8B6C-DE6F-0EED-B','1839/00-BEC6-8B6C-DE6F-0EED-B',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(3,2,'/corpus/elders','collection',NULL,NULL,NULL,NULL,'1839/00-6963-E48A-5CCD-FD92-B','1839/00-6963-E48A-5CCD-FD92-B',1,0,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(4,2,'/corpus/songs','collection',NULL,NULL,NULL,NULL,'1839/00-A1CE-065C-02E6-E617-3','1839/00-A1CE-065C-02E6-E617-3',0,1,'songs',NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(5,2,'/corpus/stories','collection',NULL,NULL,NULL,NULL,'1839/00-8838-F2FA-3242-6874-6','1839/00-8838-F2FA-3242-6874-6',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(6,2,'/corpus/thesis','collection',NULL,NULL,NULL,NULL,'1839/00-A361-57C8-A87C-D4B6-8','1839/00-A361-57C8-A87C-D4B6-8',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(7,3,'/corpus/elders/oath.wav','resource','audio',NULL,NULL,NULL,'1839/00-6C8C-FF0A-ACEE-11C9-4','1839/00-6C8C-FF0A-ACEE-11C9-4',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(8,2,'/corpus/mistake.wav','resource','audio',NULL,NULL,NULL,'1839/00-6F79-5582-23DF-10DF-6','1839/00-6F79-5582-23DF-10DF-6',0,1,NULL,'2026-12-21 08:39:39.984965','Misfiled',NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(9,4,'/corpus/songs/lullaby.eaf','resource','annotation',NULL,NULL,NULL,'1839/00-C824-E8E3-78B1-4D05-8','1839/00-C824-E8E3-78B1-4D05-8',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(10,4,'/corpus/songs/lullaby.wav','resource','audio',NULL,NULL,NULL,'1839/00-DCF1-BB04-8A48-BB13-9','1839/00-DCF1-BB04-8A48-BB13-9',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(11,5,'/corpus/stories/Günther.wav','resource','audio',NULL,NULL,NULL,'1839/00-1F0A-9725-2AE2-92EA-6','1839/00-1F0A-9725-2AE2-92EA-6',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(12,5,'/corpus/stories/flood.wav','resource','audio',NULL,NULL,NULL,'1839/00-7A6B-3686-D7E0-28E6-A','1839/00-7A6B-3686-D7E0-28E6-A',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(13,6,'/corpus/thesis/interview.wav','resource','audio',NULL,NULL,NULL,'1839/00-AA71-4B67-DD4F-8066-C','1839/00-AA71-4B67-DD4F-8066-C',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(14,2,'/corpus/words.lift','resource','lexicon',NULL,NULL,NULL,'1839/00-B402-E1D5-A41D-D806-9','1839/00-B402-E1D5-A41D-D806-9',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.099716');
INSERT INTO "nodes" VALUES(15,1,'/c','collection',NULL,NULL,NULL,NULL,'1839/00-7300-87F6-F5E5-A080-D','1839/00-7300-87F6-F5E5-A080-D',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(16,15,'/c/coast','collection',NULL,NULL,'Coastal voices',NULL,'1839/00-3ACE-191A-0CE5-07BF-7','1839/00-3ACE-191A-0CE5-07BF-7',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(17,16,'/c/coast/muli','collection',NULL,NULL,'纳西族民间故事','A tale about the tide, told far from the sea','1839/00-1681-9ECE-4544-0438-5','1839/00-1681-9ECE-4544-0438-5',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(18,16,'/c/coast/tide','collection',NULL,NULL,'Günther''s song of the tide','Sung in Tromsø while mending nets','1839/00-S','1839/00-S',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(19,17,'/c/coast/muli/muli.mp4','resource','video',NULL,NULL,NULL,'1839/00-9602-DB7C-6BC6-A802-C','1839/00-9602-DB7C-6BC6-A802-C',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(20,18,'/c/coast/tide/tide.wav','resource','audio',NULL,NULL,NULL,'1839/00-T','1839/00-T',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(21,18,'/c/coast/tide/tide.eaf','resource','annotation',NULL,NULL,NULL,'1839/00-0636-1867-96C4-0925-7','1839/00-0636-1867-96C4-0925-7',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.232134');
INSERT INTO "nodes" VALUES(22,1,'/layers','collection',NULL,NULL,NULL,NULL,'1839/00-9BB3-8CDF-5485-9934-7','1839/00-9BB3-8CDF-5485-9934-7',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(23,22,'/layers/gazette','collection',NULL,NULL,'Harbour Gazette treebank','Anyone may have the annotations. The text belongs to a made-up newspaper.','1839/00-A580-43E7-6006-BD45-9','1839/00-A580-43E7-6006-BD45-9',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(24,23,'/layers/gazette/ferry','collection',NULL,NULL,'The ferry: a news item',NULL,'1839/00-34EA-CB19-78EC-29B7-3','1839/00-34EA-CB19-78EC-29B7-3',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(25,23,'/layers/gazette/original','collection',NULL,NULL,NULL,NULL,'1839/00-88FE-12BE-E7D7-2FA5-1','1839/00-88FE-12BE-E7D7-2FA5-1',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(26,23,'/layers/gazette/transformation','collection',NULL,NULL,NULL,NULL,'1839/00-3F37-93E7-353D-A483-C','1839/00-3F37-93E7-353D-A483-C',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(27,24,'/layers/gazette/ferry/primary.txt','resource','document','primary','Text of the news item',NULL,'1839/00-DF56-E2AB-9C3D-A72B-4','1839/00-DF56-E2AB-9C3D-A72B-4',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(28,24,'/layers/gazette/ferry/pos.xml','resource','annotation','pos','Parts of speech',NULL,'1839/00-8189-93AB-D2CA-633E-8','1839/00-8189-93AB-D2CA-633E-8',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(29,24,'/layers/gazette/ferry/pos.full.xml','resource','annotation','pos','Parts of speech (with text)',NULL,'1839/00-0E4C-E028-23AC-16B0-1','1839/00-0E4C-E028-23AC-16B0-1',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(30,24,'/layers/gazette/ferry/syntax.xml','resource','annotation','syntax','Phrases',NULL,'1839/00-F89F-B19A-166E-E7E0-0','1839/00-F89F-B19A-166E-E7E0-0',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(31,24,'/layers/gazette/ferry/syntax.full.xml','resource','annotation','syntax','Phrases (with text)',NULL,'1839/00-F707-A5EF-0B05-E0C5-B','1839/00-F707-A5EF-0B05-E0C5-B',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(32,25,'/layers/gazette/original/page1.xml','resource','other',NULL,'Harbour Gazette, page 1',NULL,'1839/00-695A-BC52-E58B-D3C9-9','1839/00-695A-BC52-E58B-D3C9-9',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(33,26,'/layers/gazette/transformation/split.txt','resource','document',NULL,NULL,NULL,'1839/00-EF9A-D77E-9364-D985-8','1839/00-EF9A-D77E-9364-D985-8',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.353879');
INSERT INTO "nodes" VALUES(34,1,'/portal','collection',NULL,NULL,NULL,NULL,'1839/00-873F-82BE-55C0-0512-6','1839/00-873F-82BE-55C0-0512-6',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:39.388371');
INSERT INTO "nodes" VALUES(35,1,'/tapes','collection',NULL,NULL,NULL,NULL,'2196/00-5A30-7ACD-572F-7722-E','2196/00-5A30-7ACD-572F-7722-E',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:42.824000');
INSERT INTO "nodes" VALUES(36,35,'/tapes/one.wav','resource','audio',NULL,NULL,NULL,'2196/00-2512-D65E-95A5-0A04-F','2196/00-2512-D65E-95A5-0A04-F',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:39:42.824000');
CREATE TABLE notices (
	"key" TEXT NOT NULL, 
	sent_at DATETIME NOT NULL, 
	CONSTRAINT pk_notices PRIMARY KEY ("key")
);
INSERT INTO "notices" VALUES('0a0fbaf9c7c0793c73fb5194ba2b99a5b9ffa46bd4057c5a493c03849c16caf0','2026-12-21 08:39:43.961940');
CREATE TABLE offered_handles (
	partner_id TEXT NOT NULL, 
	handle_key TEXT NOT NULL, 
	node_id BIGINT NOT NULL, 
	set_id TEXT, 
	sequence BIGINT NOT NULL, 
	CONSTRAINT pk_offered_handles PRIMARY KEY (partner_id, handle_key), 
	CONSTRAINT fk_offered_handles_partner_id FOREIGN KEY(partner_id) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "offered_handles" VALUES('MPI_LA','1839/00-A1CE-065C-02E6-E617-3',4,'4',1797842383001519);
INSERT INTO "offered_handles" VALUES('MPI_LA','1839/00-C824-E8E3-78B1-4D05-8',9,'4-ANNOTATION',1797842383001520);
INSERT INTO "offered_handles" VALUES('MPI_LA','1839/00-DCF1-BB04-8A48-BB13-9',10,'4-AUDIO',1797842383001521);
CREATE TABLE offers (
	partner_id TEXT NOT NULL, 
	node_id INTEGER NOT NULL, 
	CONSTRAINT pk_offers PRIMARY KEY (partner_id, node_id), 
	CONSTRAINT fk_offers_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE, 
	CONSTRAINT fk_offers_partner_id FOREIGN KEY(partner_id) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "offers" VALUES('MPI_LA',4);
CREATE TABLE origin_handles (
	partner_id TEXT NOT NULL, 
	handle_key TEXT NOT NULL, 
	set_key TEXT NOT NULL, 
	CONSTRAINT pk_origin_handles PRIMARY KEY (partner_id, handle_key), 
	CONSTRAINT fk_origin_handles_partner_id FOREIGN KEY(partner_id) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "origin_handles" VALUES('MPI_LA','2196/00-2512-D65E-95A5-0A04-F','2196/RIGHTS/2-AUDIO');
INSERT INTO "origin_handles" VALUES('MPI_LA','2196/00-5A30-7ACD-572F-7722-E','2196/RIGHTS/2');
CREATE TABLE origin_statements (
	partner_id TEXT NOT NULL, 
	set_key TEXT NOT NULL, 
	sequence BIGINT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	hidden BOOLEAN NOT NULL, 
	withdrawn BOOLEAN NOT NULL, 
	digest TEXT NOT NULL, 
	content JSON NOT NULL, 
	CONSTRAINT pk_origin_statements PRIMARY KEY (partner_id, set_key), 
	CONSTRAINT fk_origin_statements_partner_id FOREIGN KEY(partner_id) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "origin_statements" VALUES('MPI_LA','2196/RIGHTS/2-AUDIO',1797842382703959,'2026-12-23 08:39:42.000000',0,0,'92bb141592ac3c0253fa9cba18af52200f301beb790261e45039d015916e58ba','{"level": "restricted", "readers": {"INL_LA:ada": null}, "open_through": null, "barred": []}');
INSERT INTO "origin_statements" VALUES('MPI_LA','2196/RIGHTS/2',1797842382703960,'2026-12-23 08:39:42.000000',0,0,'92bb141592ac3c0253fa9cba18af52200f301beb790261e45039d015916e58ba','{"level": "restricted", "readers": {"INL_LA:ada": null}, "open_through": null, "barred": []}');
CREATE TABLE outbox (
	id INTEGER NOT NULL, 
	token TEXT NOT NULL, 
	recipient TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	body TEXT NOT NULL, 
	queued_at DATETIME NOT NULL, 
	due_at DATETIME, 
	attempts INTEGER NOT NULL, 
	problem TEXT, 
	CONSTRAINT pk_outbox PRIMARY KEY (id), 
	CONSTRAINT uq_outbox_token UNIQUE (token)
);
INSERT INTO "outbox" VALUES(1,'0bc6cdca2b29dc548cea4485cb2cd3f0','ada@example.org','Your access ends soon','Your access ends soon:

- your membership of Visitors: the last day is 2026-12-28

You can ask to renew it at http://127.0.0.1:8471/me/

Language archive
','2026-12-21 08:39:43.961940','2026-12-21 08:39:43.961940',0,NULL);
INSERT INTO "outbox" VALUES(2,'9516826acc9fc69c995e58376562da28','depositor@example.org','Do you consent to this request: stories','Bram (INL_LA:bram) asks for access to /corpus/stories (audio only) until 2027-10-17. Their purpose:

> For a thesis

This collection needs your consent before the archive may decide. You can give or refuse it on this page, for 30 days. Opening the page decides nothing. Please do not pass the link on.

http://127.0.0.1:8471/consent/sLguQ4Jufp1tRCyrkX6LF5okWiJy5VuiQH3zqFRiAm8

Language archive
','2026-12-21 08:39:44.075186','2026-12-21 08:39:44.075186',0,NULL);
INSERT INTO "outbox" VALUES(3,'a9c52328b38a25729854e84a7f6c51b5','bram@example.org','We have your request: stories','Thank you for asking.

The depositor is being asked first.

Your request: http://127.0.0.1:8471/me/requests/2

Language archive
','2026-12-21 08:39:44.075186','2026-12-21 08:39:44.075186',0,NULL);
INSERT INTO "outbox" VALUES(4,'555c04d06742b99bb591b5f4b6c98e90','mia@example.org','New request: stories','Bram (INL_LA:bram) asks for access to /corpus/stories (audio only) until 2027-10-17. Their purpose:

> For a thesis

The depositor is being asked first.

The request: http://127.0.0.1:8471/manage/requests/2

Language archive
','2026-12-21 08:39:44.075186','2026-12-21 08:39:44.075186',0,NULL);
CREATE TABLE partner_entries (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	archive TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	parent_id INTEGER, 
	name TEXT NOT NULL, 
	inline BOOLEAN NOT NULL, 
	record TEXT NOT NULL, 
	CONSTRAINT fk_partner_entries_archive FOREIGN KEY(archive) REFERENCES partner_trees (archive), 
	CONSTRAINT uq_partner_entries_archive_key UNIQUE (archive, "key")
);
INSERT INTO "partner_entries" VALUES(1,'MPI_LA','oai:127.0.0.1:MPI_LA-2',NULL,'tapes',0,'{"kind":"collection","name":"tapes","title":"tapes","identifier":"oai:127.0.0.1:MPI_LA-2","handle":"2196/00-5A30-7ACD-572F-7722-E","page":"http://127.0.0.1:20000/browse/tapes","access":["restricted"]}');
INSERT INTO "partner_entries" VALUES(2,'MPI_LA','oai:127.0.0.1:MPI_LA-4',NULL,'corpus',0,'{"kind":"collection","name":"corpus","title":"corpus","identifier":"oai:127.0.0.1:MPI_LA-4","handle":"2196/00-1C06-C106-E863-71B0-E","page":"http://127.0.0.1:20000/browse/corpus","access":["restricted"]}');
INSERT INTO "partner_entries" VALUES(3,'MPI_LA','oai:127.0.0.1:MPI_LA-3',1,'one.wav',0,'{"kind":"resource","name":"one.wav","title":"one.wav","identifier":"oai:127.0.0.1:MPI_LA-3","handle":"2196/00-2512-D65E-95A5-0A04-F","page":"http://127.0.0.1:20000/browse/tapes/one.wav","access":["restricted"],"type":"audio","media_type":"audio/wav","links":["http://127.0.0.1:20000/r/tapes/one.wav"]}');
INSERT INTO "partner_entries" VALUES(4,'MPI_LA','oai:127.0.0.1:MPI_LA-5',2,'songs',0,'{"kind":"collection","name":"songs","title":"songs","identifier":"oai:127.0.0.1:MPI_LA-5","handle":"1839/00-A1CE-065C-02E6-E617-3","page":"http://127.0.0.1:20000/browse/corpus/songs","access":["restricted"]}');
INSERT INTO "partner_entries" VALUES(5,'MPI_LA','oai:127.0.0.1:MPI_LA-6',4,'lullaby.eaf',0,'{"kind":"resource","name":"lullaby.eaf","title":"lullaby.eaf","identifier":"oai:127.0.0.1:MPI_LA-6","handle":"1839/00-C824-E8E3-78B1-4D05-8","page":"http://127.0.0.1:20000/browse/corpus/songs/lullaby.eaf","access":["restricted"],"type":"annotation","media_type":"application/xml","links":["http://127.0.0.1:20000/r/corpus/songs/lullaby.eaf"]}');
INSERT INTO "partner_entries" VALUES(6,'MPI_LA','oai:127.0.0.1:MPI_LA-7',4,'lullaby.wav',0,'{"kind":"resource","name":"lullaby.wav","title":"lullaby.wav","identifier":"oai:127.0.0.1:MPI_LA-7","handle":"1839/00-DCF1-BB04-8A48-BB13-9","page":"http://127.0.0.1:20000/browse/corpus/songs/lullaby.wav","access":["restricted"],"type":"audio","media_type":"audio/wav","links":["http://127.0.0.1:20000/r/corpus/songs/lullaby.wav"]}');
CREATE TABLE partner_trees (
	archive TEXT NOT NULL, 
	url TEXT NOT NULL, 
	name TEXT NOT NULL, 
	automatic BOOLEAN NOT NULL, 
	tried_at DATETIME, 
	since DATETIME, 
	harvested_at DATETIME, 
	fault TEXT, 
	CONSTRAINT pk_partner_trees PRIMARY KEY (archive)
);
INSERT INTO "partner_trees" VALUES('MPI_LA','http://127.0.0.1:20000/oai','MPI_LA',1,'2026-12-21 08:39:43.885123','2026-12-21 08:38:43.000000','2026-12-21 08:39:43.939521',NULL);
CREATE TABLE partners (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	url TEXT NOT NULL, 
	prefix TEXT, 
	"key" JSON, 
	speaks_for JSON NOT NULL, 
	ca_file TEXT, 
	list_credentials TEXT, 
	mirrors JSON NOT NULL, 
	may_mirror BOOLEAN NOT NULL, 
	mirrored BOOLEAN NOT NULL, 
	meanings JSON NOT NULL, 
	differing JSON NOT NULL, 
	in_step_at DATETIME, 
	announced_at DATETIME, 
	statement_cursor BIGINT NOT NULL, 
	pointer_cursor BIGINT NOT NULL, 
	record_cursor BIGINT NOT NULL, 
	rights_problem TEXT, 
	mirror_problem TEXT, 
	CONSTRAINT pk_partners PRIMARY KEY (id), 
	CONSTRAINT uq_partners_prefix UNIQUE (prefix)
);
INSERT INTO "partners" VALUES('MPI_LA','MPI_LA','http://127.0.0.1:20000','2196','{"kty": "OKP", "crv": "Ed25519", "x": "XutsbRmmIiTChHRed8t3mTN0UNXS5aT1Sy7LphQo-qA"}','["MPI_LA"]',NULL,NULL,'[]',0,1,'{}','[]','2026-12-21 08:39:42.884563','2026-12-21 08:39:42.663581',1797842382703960,1797842382703963,1797842382852048,NULL,NULL);
CREATE TABLE password_resets (
	identifier TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	address TEXT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_password_resets PRIMARY KEY (identifier), 
	CONSTRAINT uq_password_resets_digest UNIQUE (digest)
);
INSERT INTO "password_resets" VALUES('ada','aeac4f7c8cd2e25f939e7c7094ed5f64983b87abe9335412639d83d78777b473','ada@example.org','2026-12-21 09:39:41.913796');
CREATE TABLE registrations (
	identifier TEXT NOT NULL, 
	email_key TEXT NOT NULL, 
	details JSON NOT NULL, 
	purpose TEXT NOT NULL, 
	host_email TEXT, 
	host TEXT, 
	stage TEXT NOT NULL, 
	digest TEXT, 
	created_at DATETIME NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_registrations PRIMARY KEY (identifier), 
	CONSTRAINT uq_registrations_digest UNIQUE (digest)
);
INSERT INTO "registrations" VALUES('guest-v7vr1zp2kysr','noor@example.org','{"first_name": "Noor", "last_name": "Example", "affiliation": "", "hosting_institute": "", "emails": ["noor@example.org"], "statuses": [], "classes": []}','',NULL,NULL,'approval',NULL,'2026-12-21 08:39:41.793641','2027-02-19 08:39:41.891003');
CREATE TABLE request_procedures (
	node_id INTEGER NOT NULL, 
	mode TEXT NOT NULL, 
	depositor_email TEXT, 
	declaration TEXT, 
	authority_id INTEGER, 
	CONSTRAINT pk_request_procedures PRIMARY KEY (node_id), 
	CONSTRAINT fk_request_procedures_authority_id FOREIGN KEY(authority_id) REFERENCES nodes (id), 
	CONSTRAINT fk_request_procedures_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "request_procedures" VALUES(5,'depositor','depositor@example.org',NULL,NULL);
CREATE TABLE request_steps (
	id INTEGER NOT NULL, 
	request_id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	kind TEXT NOT NULL, 
	text TEXT NOT NULL, 
	CONSTRAINT pk_request_steps PRIMARY KEY (id), 
	CONSTRAINT fk_request_steps_request_id FOREIGN KEY(request_id) REFERENCES requests (id)
);
INSERT INTO "request_steps" VALUES(1,1,'2026-12-21 08:39:40.048401','submitted','');
INSERT INTO "request_steps" VALUES(2,1,'2026-12-21 08:39:40.089691','approved','');
INSERT INTO "request_steps" VALUES(3,2,'2026-12-21 08:39:44.075186','submitted','');
INSERT INTO "request_steps" VALUES(4,2,'2026-12-21 08:39:44.075186','consent-asked','');
CREATE TABLE requests (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	account_id INTEGER NOT NULL, 
	node_id INTEGER NOT NULL, 
	type TEXT, 
	purpose TEXT NOT NULL, 
	first_day DATE, 
	last_day DATE NOT NULL, 
	state TEXT NOT NULL, 
	renews_id INTEGER, 
	created_at DATETIME NOT NULL, 
	consent_email TEXT, 
	consent_digest TEXT, 
	consent_asked_at DATETIME, 
	consented_at DATETIME, 
	granted_node_id INTEGER, 
	granted_type TEXT, 
	granted_last_day DATE, 
	CONSTRAINT fk_requests_account_id FOREIGN KEY(account_id) REFERENCES accounts (id), 
	CONSTRAINT fk_requests_granted_node_id FOREIGN KEY(granted_node_id) REFERENCES nodes (id), 
	CONSTRAINT fk_requests_node_id FOREIGN KEY(node_id) REFERENCES nodes (id), 
	CONSTRAINT fk_requests_renews_id FOREIGN KEY(renews_id) REFERENCES requests (id), 
	CONSTRAINT uq_requests_consent_digest UNIQUE (consent_digest)
);
INSERT INTO "requests" VALUES(1,1,4,NULL,'For a thesis',NULL,'2027-10-17','approved',NULL,'2026-12-21 08:39:40.048401',NULL,NULL,NULL,NULL,4,'annotation','2027-10-17');
INSERT INTO "requests" VALUES(2,2,5,'audio','For a thesis',NULL,'2027-10-17','awaiting-consent',NULL,'2026-12-21 08:39:44.075186','depositor@example.org','2485931246d0bd142aa62e76ca61264e3fb06814bbf7dba25b50c3c8d7f77443','2026-12-21 08:39:44.075186',NULL,NULL,NULL,NULL);
CREATE TABLE requirements (
	node_id INTEGER NOT NULL, 
	required_id INTEGER NOT NULL, 
	CONSTRAINT pk_requirements PRIMARY KEY (node_id, required_id), 
	CONSTRAINT fk_requirements_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE, 
	CONSTRAINT fk_requirements_required_id FOREIGN KEY(required_id) REFERENCES nodes (id)
);
INSERT INTO "requirements" VALUES(29,27);
INSERT INTO "requirements" VALUES(29,28);
INSERT INTO "requirements" VALUES(31,27);
INSERT INTO "requirements" VALUES(31,30);
INSERT INTO "requirements" VALUES(32,28);
INSERT INTO "requirements" VALUES(32,27);
INSERT INTO "requirements" VALUES(32,30);
CREATE TABLE retired_identifiers (
	digest TEXT NOT NULL, 
	guest TEXT, 
	CONSTRAINT pk_retired_identifiers PRIMARY KEY (digest)
);
INSERT INTO "retired_identifiers" VALUES('360f84035942243c6a36537ae2f8673485e6c04455a0a85a0db19690f2541480',NULL);
CREATE TABLE rights_sets (
	id TEXT NOT NULL, 
	node_id BIGINT NOT NULL, 
	requires BOOLEAN NOT NULL, 
	content JSON NOT NULL, 
	sequence BIGINT NOT NULL, 
	statement TEXT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	due_at DATETIME NOT NULL, 
	CONSTRAINT pk_rights_sets PRIMARY KEY (id)
);
INSERT INTO "rights_sets" VALUES('4-AUDIO',4,0,'{"level": "restricted", "open_through": null, "barred": [], "hidden": false, "withdrawn": false, "readers": {"1": [null, ["INL_LA:ada"]]}}',1797842384062690,'eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiZGFtbHItcmlnaHRzK2p3dCIsImtpZCI6Ijc1VXMteXUwU1JYWmNsTWV3V0FFRWU1U01GV08wano0WjJpM0pkYUhCSFEifQ.eyJzdWIiOiIxODM5L1JJR0hUUy80LUFVRElPIiwic2VxIjoxNzk3ODQyMzg0MDYyNjkwLCJpYXQiOjE3OTc4NDIzODQsImV4cCI6MTc5ODAxNTE4NCwibGV2ZWwiOiJyZXN0cmljdGVkIiwicmVhZGVycyI6IklOTF9MQTphZGEifQ.onlK9lu3u2TPjQoFrs0BshhM5PyGqF7RVGe656Jdt1gfTRqFy6YLbkXh90nKjLa5Movws902Hlp_yXUOlqc1CA','2026-12-23 08:39:44.040381','2026-12-22 08:39:44.040381');
INSERT INTO "rights_sets" VALUES('4',4,0,'{"level": "restricted", "open_through": null, "barred": [], "hidden": false, "withdrawn": false, "readers": {"1": [null, ["INL_LA:ada"]], "2": [null, ["INL_LA:bram"]]}}',1797842384062691,'eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiZGFtbHItcmlnaHRzK2p3dCIsImtpZCI6Ijc1VXMteXUwU1JYWmNsTWV3V0FFRWU1U01GV08wano0WjJpM0pkYUhCSFEifQ.eyJzdWIiOiIxODM5L1JJR0hUUy80Iiwic2VxIjoxNzk3ODQyMzg0MDYyNjkxLCJpYXQiOjE3OTc4NDIzODQsImV4cCI6MTc5ODAxNTE4NCwibGV2ZWwiOiJyZXN0cmljdGVkIiwicmVhZGVycyI6IklOTF9MQTphZGEgSU5MX0xBOmJyYW0ifQ.boRSeHXzNaJ9L7VaQ30uVIby4LAgg1FqpyMoEjkCEQ5JVTc2kzjslQ5t4Sj8v-HCxLkdF8_TbWo_T3QFnElGCA','2026-12-23 08:39:44.040381','2026-12-22 08:39:44.040381');
INSERT INTO "rights_sets" VALUES('4-ANNOTATION',4,0,'{"level": "restricted", "open_through": null, "barred": [], "hidden": false, "withdrawn": false, "readers": {"1": [null, ["INL_LA:ada"]], "2": [null, ["INL_LA:bram"]]}}',1797842384062689,'eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiZGFtbHItcmlnaHRzK2p3dCIsImtpZCI6Ijc1VXMteXUwU1JYWmNsTWV3V0FFRWU1U01GV08wano0WjJpM0pkYUhCSFEifQ.eyJzdWIiOiIxODM5L1JJR0hUUy80LUFOTk9UQVRJT04iLCJzZXEiOjE3OTc4NDIzODQwNjI2ODksImlhdCI6MTc5Nzg0MjM4NCwiZXhwIjoxNzk4MDE1MTg0LCJsZXZlbCI6InJlc3RyaWN0ZWQiLCJyZWFkZXJzIjoiSU5MX0xBOmFkYSBJTkxfTEE6YnJhbSJ9.Qc4_VRqJo039GRx5JWqDsvECwdy6xDuRQBMpt3FAhNyMB475RgMsVzIuAu9EqOxsNHPEKiB1hCPPaCzfgSQXBA','2026-12-23 08:39:44.040381','2026-12-22 08:39:44.040381');
CREATE TABLE rules (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	node_id INTEGER NOT NULL, 
	body TEXT NOT NULL, 
	subject_key TEXT NOT NULL, 
	last_day DATE, 
	authority_id INTEGER, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT fk_rules_authority_id FOREIGN KEY(authority_id) REFERENCES nodes (id), 
	CONSTRAINT fk_rules_node_id FOREIGN KEY(node_id) REFERENCES nodes (id) ON DELETE CASCADE
);
INSERT INTO "rules" VALUES(1,4,'G:Singers R until=2090-06-30','g:singers','2090-06-30',NULL,'2026-12-21 08:39:39.865250');
INSERT INTO "rules" VALUES(2,4,'U:INL_LA:bram DENY type=audio','u:inl_la:bram',NULL,NULL,'2026-12-21 08:39:39.865250');
INSERT INTO "rules" VALUES(3,5,'U:192.0.2.0/24 R anonymous','n:192.0.2.0-192.0.2.255',NULL,NULL,'2026-12-21 08:39:39.865250');
INSERT INTO "rules" VALUES(4,5,'U:domain="uni1.example" R S:telnet','d:uni1.example',NULL,NULL,'2026-12-21 08:39:39.865250');
INSERT INTO "rules" VALUES(5,4,'U:INL_LA:ada R type=annotation until=2027-10-17 declaration=usage','u:inl_la:ada','2027-10-17',NULL,'2026-12-21 08:39:40.089691');
CREATE TABLE short_lived (
	"key" TEXT NOT NULL, 
	value JSON NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_short_lived PRIMARY KEY ("key")
);
INSERT INTO "short_lived" VALUES('sign-in-requests:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',7,'2026-12-21 08:40:40.444422');
INSERT INTO "short_lived" VALUES('sign-in:7d616b472e9684866e7a62e3fd8679c67c2f591afd286656332229aace7f109f','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_c4c0f2e1027f78339f5963c4e25d771ac5cc2da7", "began_at": "2026-12-21T08:39:40.452645Z"}, "browser": "c96a0a29f7ca13dc9c8180838c2bd446f87d215953fa501bed56e4cca885c5dd", "onward": "/me/profile"}','2026-12-21 09:39:40.453987');
INSERT INTO "short_lived" VALUES('sign-in-answers:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',7,'2026-12-21 08:40:40.467013');
INSERT INTO "short_lived" VALUES('saml-used:c837b01df55b360b79cb28ecd6f94f81233a3095897ecd03701d32ddbb5b8cde',1,'2026-12-21 08:57:40.000722');
INSERT INTO "short_lived" VALUES('sign-in-answered:7d616b472e9684866e7a62e3fd8679c67c2f591afd286656332229aace7f109f',1,'2026-12-21 09:39:40.474941');
INSERT INTO "short_lived" VALUES('sign-in:06e586c5ca8e4a289c922d7014e9e922744000d7b30228082aad7e7522661e0f','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_11871a67678e021da7ddabd881a539d5970d569c", "began_at": "2026-12-21T08:39:40.550509Z"}, "browser": "467beccf85c01f612c0ef168b8eeff43a6dc05acdcf749a8c791befa1cff5f28", "onward": "/me/profile"}','2026-12-21 09:39:40.551482');
INSERT INTO "short_lived" VALUES('saml-used:ef45da5ed71ac9d4c19c9c1feb2b6f69ccbe4b45a6853f30960066838189a43b',1,'2026-12-21 08:57:40.000841');
INSERT INTO "short_lived" VALUES('sign-in-answered:06e586c5ca8e4a289c922d7014e9e922744000d7b30228082aad7e7522661e0f',1,'2026-12-21 09:39:40.570304');
INSERT INTO "short_lived" VALUES('sign-in:dff228661d28ec12f7770b466422207236535588a2db9f6def5de03e2028d85a','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_24d3b28173a0af54544fe0c1cb3da2e1914c81f1", "began_at": "2026-12-21T08:39:40.608263Z"}, "browser": "278a7f836e2a5c2116d74168b46cdbac7753c8ebb586669e3b38544f330c5358", "onward": "/me/profile"}','2026-12-21 09:39:40.609513');
INSERT INTO "short_lived" VALUES('saml-used:7b742483e47c7309645ad45a3b64c3e6d1ac75bf9c045d9430f60518a83280f0',1,'2026-12-21 08:57:40.000727');
INSERT INTO "short_lived" VALUES('sign-in-answered:dff228661d28ec12f7770b466422207236535588a2db9f6def5de03e2028d85a',1,'2026-12-21 09:39:40.627459');
INSERT INTO "short_lived" VALUES('sign-in:31dcdd5d0831082595f168ddf2a664e7dd5b310e28bfef69740df148d55aad56','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_22ae62687a5e104c2626c4ab4309de07b3ed6ba3", "began_at": "2026-12-21T08:39:40.716928Z"}, "browser": "d985817a304b49de5fb7ad27437861b9dfd28ed40fdab50dc77bdccdbb8d3353", "onward": "/me/profile"}','2026-12-21 09:39:40.717988');
INSERT INTO "short_lived" VALUES('saml-used:c8ecb37a5d1cc52abe7ed5ac6d35b0850728cd2bb40e1f55c9f26057e95d02ab',1,'2026-12-21 08:57:40.001054');
INSERT INTO "short_lived" VALUES('sign-in-answered:31dcdd5d0831082595f168ddf2a664e7dd5b310e28bfef69740df148d55aad56',1,'2026-12-21 09:39:40.733990');
INSERT INTO "short_lived" VALUES('sign-in:ed18bc3a047cd285326dc5380e740ae34215e245b1c0cfd6e2e7910f49da640d','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_83d3716953fca90cdd1d28021fa30f04b3b9fa69", "began_at": "2026-12-21T08:39:40.765262Z"}, "browser": "c23c1824918936f18734ee9ccaa1fbca218e3469d72b4866a866261a592d9dc0", "onward": "/me/profile"}','2026-12-21 09:39:40.765957');
INSERT INTO "short_lived" VALUES('saml-used:7ce8c209f9e355814e8d856e7bcbedf992eb64f2ff4c7aa4573f4fc5faf34da3',1,'2026-12-21 08:57:40.000466');
INSERT INTO "short_lived" VALUES('sign-in-answered:ed18bc3a047cd285326dc5380e740ae34215e245b1c0cfd6e2e7910f49da640d',1,'2026-12-21 09:39:40.777831');
INSERT INTO "short_lived" VALUES('sign-in:bba9b3ddae66e304bca546f70eb709e69b4fdceaad6ae53ff4d9d456e6f14cad','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_c5d6e090314348531ded11056c5a59a1c26c5716", "began_at": "2026-12-21T08:39:40.812570Z"}, "browser": "000a986fbca19f3064efef591dac3825cdc5b5cf7c76fd99cad80d4b16c48834", "onward": "/me/profile"}','2026-12-21 09:39:40.813443');
INSERT INTO "short_lived" VALUES('saml-used:027dd7b44feeea22b0b01c3bb63fd4551459c446b94a2275a436d3fa546f7c95',1,'2026-12-21 08:57:40.000477');
INSERT INTO "short_lived" VALUES('sign-in-answered:bba9b3ddae66e304bca546f70eb709e69b4fdceaad6ae53ff4d9d456e6f14cad',1,'2026-12-21 09:39:40.826090');
INSERT INTO "short_lived" VALUES('sign-in:7e77e970034f4d58c00f98b38bbe91d099cf5f2cbe7f3e8db611337a72e86774','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_ed3b89fa6051b8b3e959da20a206d120fcecdd48", "began_at": "2026-12-21T08:39:40.866016Z"}, "browser": "2d23370ca9764ae15aa968f25e9780bcdde985bdcb179449ca048114e7f64c8c", "onward": "/me/profile"}','2026-12-21 09:39:40.867083');
INSERT INTO "short_lived" VALUES('saml-used:2ffdfa2f4fc793266ec5b8808377462f8dbb34bbde3fadd13fe337f3ac737d9a',1,'2026-12-21 08:57:40.001173');
INSERT INTO "short_lived" VALUES('sign-in-answered:7e77e970034f4d58c00f98b38bbe91d099cf5f2cbe7f3e8db611337a72e86774',1,'2026-12-21 09:39:40.886680');
INSERT INTO "short_lived" VALUES('mail-client:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',2,'2026-12-21 09:39:41.795321');
INSERT INTO "short_lived" VALUES('mail-address:d4f73ef988a543f1eef764ee7c55f4c7dd48c99c92acbb3389f6138e90dcb91f',1,'2026-12-21 09:39:41.798895');
INSERT INTO "short_lived" VALUES('mail-address:cfe00dde46ef942601ffafb9e2825e802858b460e586b8305b344c1eb826357d',1,'2026-12-21 09:39:41.912733');
INSERT INTO "short_lived" VALUES('call:23d37f1b91a443066a54e117f78bb7ab830fc775d3475682a77507e128602fb7',1,'2026-12-21 08:49:44.138936');
INSERT INTO "short_lived" VALUES('token-requests:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',2,'2026-12-21 08:40:43.385811');
CREATE TABLE sign_ins (
	credential_id INTEGER NOT NULL, 
	federation_id TEXT NOT NULL, 
	idp TEXT NOT NULL, 
	profile TEXT NOT NULL, 
	subject TEXT, 
	qualifiers JSON NOT NULL, 
	session_index TEXT, 
	CONSTRAINT pk_sign_ins PRIMARY KEY (credential_id), 
	CONSTRAINT fk_sign_ins_credential_id FOREIGN KEY(credential_id) REFERENCES credentials (id) ON DELETE CASCADE
);
INSERT INTO "sign_ins" VALUES(2,'UNI_EX','https://idp.uni1.example/entity','saml2-post','_s1','["urn:oasis:names:tc:SAML:2.0:nameid-format:transient", null, null]','index-of_s1');
INSERT INTO "sign_ins" VALUES(4,'UNI_EX','https://idp.uni1.example/entity','saml2-post','b1','["urn:oasis:names:tc:SAML:2.0:nameid-format:persistent", null, null]','index-ofb1');
INSERT INTO "sign_ins" VALUES(5,'UNI_EX','https://idp.uni1.example/entity','saml2-post','c1','["urn:oasis:names:tc:SAML:2.0:nameid-format:persistent", null, null]','index-ofc1');
CREATE TABLE state (
	"key" TEXT NOT NULL, 
	value JSON NOT NULL, 
	CONSTRAINT pk_state PRIMARY KEY ("key")
);
INSERT INTO "state" VALUES('events.head','[83, "ca7ba588786777b0e00729736d7e73d5a066e268412d78f491844151606ede57"]');
INSERT INTO "state" VALUES('catalogue.index','{"revision": 52, "newest": 36, "day": "2026-12-21", "sweeps": {}}');
INSERT INTO "state" VALUES('copies.sequence',1797842384062692);
INSERT INTO "state" VALUES('home.is_on','true');
INSERT INTO "state" VALUES('copies.publisher','{"turn": 4, "revision": 55, "day": "2026-12-21", "last_node_id": 36, "key": "75Us-yu0SRXZclMewWAEEe5SMFWO0jz4Z2i3JdaHBHQ", "offers": {"MPI_LA": ["/corpus/songs"]}, "listing": false, "waiting": [], "settled_at": 1797842384.040381}');
INSERT INTO "state" VALUES('journal.5ed25fdb8cb7f24a473fb173',255);
INSERT INTO "state" VALUES('checksums.cursor','[36, 1797842383.461952]');
CREATE INDEX ix_decisions_account_id ON decisions (account_id);
CREATE INDEX ix_decisions_at ON decisions (at);
CREATE INDEX ix_decisions_node_id ON decisions (node_id);
CREATE INDEX ix_events_at ON events (at);
CREATE INDEX ix_events_path ON events (path);
CREATE INDEX ix_nodes_parent_id_path ON nodes (parent_id, path);
CREATE INDEX ix_short_lived_expires_at ON short_lived (expires_at);
CREATE INDEX ix_credentials_account_id ON credentials (account_id);
CREATE INDEX ix_credentials_expires_at ON credentials (expires_at);
CREATE INDEX ix_groups_node_id ON groups (node_id);
CREATE INDEX ix_identifiers_account_id ON identifiers (account_id);
CREATE INDEX ix_locations_node_id ON locations (node_id);
CREATE INDEX ix_managers_user_key ON managers (user_key);
CREATE INDEX ix_requirements_required_id ON requirements (required_id);
CREATE INDEX ix_rules_last_day ON rules (last_day);
CREATE INDEX ix_rules_node_id ON rules (node_id);
CREATE INDEX ix_rules_subject_key ON rules (subject_key);
CREATE INDEX ix_members_member_key ON members (member_key);
CREATE INDEX ix_idp_entities_federation_id ON idp_entities (federation_id);
CREATE INDEX ix_sign_ins_idp_subject ON sign_ins (idp, subject);
CREATE INDEX ix_outbox_due_at ON outbox (due_at);
CREATE INDEX ix_home_sessions_identifier ON home_sessions (identifier);
CREATE INDEX ix_home_participants_session_id ON home_participants (session_id);
CREATE INDEX ix_registrations_email_key ON registrations (email_key);
CREATE INDEX ix_requests_account_id ON requests (account_id);
CREATE INDEX ix_requests_node_id ON requests (node_id);
CREATE INDEX ix_requests_state ON requests (state);
CREATE INDEX ix_request_steps_request_id ON request_steps (request_id);
CREATE INDEX ix_earlier_versions_node_id ON earlier_versions (node_id);
CREATE INDEX ix_handle_values_mirrored_from ON handle_values (mirrored_from);
CREATE INDEX ix_handle_journal_due_at ON handle_journal (due_at);
CREATE INDEX ix_handle_journal_node_id ON handle_journal (node_id);
CREATE INDEX ix_handle_journal_sequence ON handle_journal (sequence);
CREATE INDEX ix_handle_journal_set_id ON handle_journal (set_id);
CREATE INDEX ix_rights_sets_due_at ON rights_sets (due_at);
CREATE INDEX ix_rights_sets_node_id ON rights_sets (node_id);
CREATE INDEX ix_rights_sets_sequence ON rights_sets (sequence);
CREATE INDEX ix_offered_handles_node_id ON offered_handles (node_id);
CREATE INDEX ix_offered_handles_partner_id_sequence ON offered_handles (partner_id, sequence);
CREATE INDEX ix_offered_handles_set_id_partner_id ON offered_handles (set_id, partner_id);
CREATE INDEX ix_copies_partner_id ON copies (partner_id);
CREATE INDEX ix_origin_handles_partner_id_set_key ON origin_handles (partner_id, set_key);
CREATE INDEX ix_authorizations_account_id ON authorizations (account_id);
CREATE INDEX ix_authorizations_application ON authorizations (application);
CREATE INDEX ix_authorizations_expires_at ON authorizations (expires_at);
CREATE UNIQUE INDEX ix_authorizations_partner_id_reference ON authorizations (partner_id, reference);
CREATE INDEX ix_access_tokens_authorization_id ON access_tokens (authorization_id);
CREATE INDEX ix_exchanges_account_id ON exchanges (account_id);
CREATE INDEX ix_exchanges_authorization_id ON exchanges (authorization_id);
CREATE INDEX ix_basket_items_account_id ON basket_items (account_id);
CREATE INDEX ix_basket_items_node_id ON basket_items (node_id);
CREATE INDEX ix_descriptions_key ON descriptions ("key");
CREATE INDEX ix_descriptions_source_id_node_id ON descriptions (source_id, node_id);
CREATE INDEX ix_catalogue_ties_other_id ON catalogue_ties (other_id);
CREATE INDEX ix_listings_changed_at ON listings (changed_at);
CREATE INDEX ix_listings_subcollection_of ON listings (subcollection_of);
CREATE INDEX ix_partner_entries_archive_parent_id_name_id ON partner_entries (archive, parent_id, name, id);
CREATE INDEX ix_nodes_collections ON nodes (path, parent_id) WHERE kind = 'collection';
CREATE INDEX ix_nodes_resources ON nodes (parent_id, type, layer) WHERE kind = 'resource';
CREATE INDEX ix_nodes_flagged ON nodes (path) WHERE inherits = 0 OR conduct IS NOT NULL OR withdrawn_at IS NOT NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('nodes',36);
INSERT INTO "sqlite_sequence" VALUES('accounts',12);
INSERT INTO "sqlite_sequence" VALUES('rules',5);
INSERT INTO "sqlite_sequence" VALUES('requests',2);
INSERT INTO "sqlite_sequence" VALUES('credentials',10);
INSERT INTO "sqlite_sequence" VALUES('idp_entities',1);
INSERT INTO "sqlite_sequence" VALUES('identity_conflicts',3);
INSERT INTO "sqlite_sequence" VALUES('home_sessions',1);
INSERT INTO "sqlite_sequence" VALUES('basket_items',2);
INSERT INTO "sqlite_sequence" VALUES('authorizations',1);
INSERT INTO "sqlite_sequence" VALUES('decisions',2);
INSERT INTO "sqlite_sequence" VALUES('partner_entries',6);
COMMIT;
CREATE VIRTUAL TABLE fulltext USING fts5(title, body, marks, tokenize='ascii');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(2,'corpus','    ','me0a4919cd16e mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  m16ae57738c36');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(3,'elders','    ','me0a4919cd16e m16ae57738c36 mea778a44406b mcdbe5eb74d6c  m10d6882be65f  m5bd75373a562');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(4,'songs','    ','me0a4919cd16e m16ae57738c36 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  mc15e3d443af0');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(5,'stories','    ','me0a4919cd16e m16ae57738c36 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  m4745a164c1f6');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(6,'thesis','    ','me0a4919cd16e m16ae57738c36 mea778a44406b m7fb43baf32f5 m7dbe012630b4 m10d6882be65f  m270b1961ae63');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(7,'oath wav','    ','me0a4919cd16e m5bd75373a562 m16ae57738c36 mea778a44406b mcdbe5eb74d6c  m783f2ea5e8dd  maee5346b4fce');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(8,'mistake wav','    ','me0a4919cd16e m16ae57738c36 mea778a44406b mcdbe5eb74d6c  m783f2ea5e8dd  m85b67267815d');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(9,'lullaby eaf','    ','me0a4919cd16e mc15e3d443af0 m16ae57738c36 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m36a4de70c86b  mcc159cdea052');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(10,'lullaby wav','    ','me0a4919cd16e mc15e3d443af0 m16ae57738c36 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m783f2ea5e8dd  me77c64b91fbf');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(11,'gunther wav','    ','me0a4919cd16e m4745a164c1f6 m16ae57738c36 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m783f2ea5e8dd  m05b97c577cb7');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(12,'flood wav','    ','me0a4919cd16e m4745a164c1f6 m16ae57738c36 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m783f2ea5e8dd  mec16155d5afe');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(13,'interview wav','    ','me0a4919cd16e m270b1961ae63 m16ae57738c36 mea778a44406b m7fb43baf32f5 m7dbe012630b4 m783f2ea5e8dd  mb7e84cefae54');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(14,'words lift','    ','me0a4919cd16e m16ae57738c36 mea778a44406b md383aa30215f m7dbe012630b4 md232266858e1  ma9c34719effa');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(15,'c','    ','me0a4919cd16e mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  mb218cf68ea74');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(16,'coastal voices','coast    ','me0a4919cd16e mb218cf68ea74 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  mba17193b385c');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(17,' 纳  西  族  民  间  故  事 ','muli a tale about the tide  told far from the sea   na narua nru','me0a4919cd16e mba17193b385c mb218cf68ea74 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f m4b2d6041d628 m0a48e6908fca m27f250a7ff86 mfa2c5e67691a');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(18,'gunther s song of the tide','tide sung in tromso while mending nets   western frisian fry fy','me0a4919cd16e mba17193b385c mb218cf68ea74 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f mc962d59136c5 m96eb26243d7f mace33c0af4cd m91f484d75b1e');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(19,'muli mp4','   纳  西  族  民  间  故  事   na narua nru','me0a4919cd16e mfa2c5e67691a mba17193b385c mb218cf68ea74 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 md8038c4dcdcd m4b2d6041d628 m0a48e6908fca m27f250a7ff86 m7932efc1a447');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(20,'tide wav','  gunther s song of the tide  western frisian fry fy','me0a4919cd16e m91f484d75b1e mba17193b385c mb218cf68ea74 mea778a44406b md383aa30215f m7dbe012630b4 m783f2ea5e8dd mc962d59136c5 m96eb26243d7f mace33c0af4cd m1888ab3dbd1b');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(21,'tide eaf','  gunther s song of the tide  western frisian fry fy','me0a4919cd16e m91f484d75b1e mba17193b385c mb218cf68ea74 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m36a4de70c86b mc962d59136c5 m96eb26243d7f mace33c0af4cd mb3f8c5985bcc');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(22,'layers','    ','me0a4919cd16e mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  m7c086093a494');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(23,'harbour gazette treebank','gazette anyone may have the annotations  the text belongs to a made up newspaper    english eng en','me0a4919cd16e m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f m4f64440e28ba m626483ebd8fb mdcc218ed9088 m76342b057f23');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(24,'the ferry  a news item','ferry    english eng en','me0a4919cd16e m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f m4f64440e28ba m626483ebd8fb mdcc218ed9088 m4239ff2ae4d9');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(25,'original','    english eng en','me0a4919cd16e m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f m4f64440e28ba m626483ebd8fb mdcc218ed9088 m22a21064d512');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(26,'transformation','    english eng en','me0a4919cd16e m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f m4f64440e28ba m626483ebd8fb mdcc218ed9088 m6d9fddfba877');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(27,'text of the news item','primary txt  the ferry  a news item  english eng en','me0a4919cd16e m4239ff2ae4d9 m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m11c09d6fd9ea m4f64440e28ba m626483ebd8fb mdcc218ed9088 m44c8bb7a38f3');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(28,'parts of speech','pos xml  the ferry  a news item without the primary text  offsets point into it  english eng en','me0a4919cd16e m4239ff2ae4d9 m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m36a4de70c86b m4f64440e28ba m626483ebd8fb mdcc218ed9088 mc5527eb73569');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(29,'parts of speech  with text ','pos full xml  the ferry  a news item  english eng en','me0a4919cd16e m4239ff2ae4d9 m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m36a4de70c86b m4f64440e28ba m626483ebd8fb mdcc218ed9088 me313c64de1c5');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(30,'phrases','syntax xml  the ferry  a news item without the primary text  offsets point into it  english eng en','me0a4919cd16e m4239ff2ae4d9 m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m36a4de70c86b m4f64440e28ba m626483ebd8fb mdcc218ed9088 mded7ee7de7cc');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(31,'phrases  with text ','syntax full xml  the ferry  a news item  english eng en','me0a4919cd16e m4239ff2ae4d9 m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m36a4de70c86b m4f64440e28ba m626483ebd8fb mdcc218ed9088 mca645404563c');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(32,'harbour gazette  page 1','page1 xml    english eng en','me0a4919cd16e m22a21064d512 m76342b057f23 m7c086093a494 mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m791e87bb1d6b m4f64440e28ba m626483ebd8fb mdcc218ed9088 ma40425338571');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(33,'split txt','    ','me0a4919cd16e m6d9fddfba877 m76342b057f23 m7c086093a494 mea778a44406b m7fb43baf32f5 m7dbe012630b4 m11c09d6fd9ea  mce79e9222a98');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(34,'portal','    ','me0a4919cd16e mea778a44406b mcdbe5eb74d6c m7dbe012630b4 m10d6882be65f  mb206a77780eb');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(35,'tapes','    ','me0a4919cd16e mea778a44406b m8a09f38cdb84 m7dbe012630b4 m10d6882be65f  md32b8bc8f482');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(36,'one wav','    ','me0a4919cd16e md32b8bc8f482 mea778a44406b m8a09f38cdb84 m7dbe012630b4 m783f2ea5e8dd  mabf5026fb450');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(281474976710657,'tapes','tapes    ','m7dbe012630b4 m0895d5c8bafb m10d6882be65f mcdbe5eb74d6c ');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(281474976710658,'corpus','corpus    ','m7dbe012630b4 m0895d5c8bafb m10d6882be65f mcdbe5eb74d6c ');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(281474976710659,'one wav','one wav  tapes  ','m7dbe012630b4 m0895d5c8bafb m783f2ea5e8dd mcdbe5eb74d6c ');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(281474976710660,'songs','songs    ','m7dbe012630b4 m0895d5c8bafb m10d6882be65f mcdbe5eb74d6c ');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(281474976710661,'lullaby eaf','lullaby eaf  songs  ','m7dbe012630b4 m0895d5c8bafb m36a4de70c86b mcdbe5eb74d6c ');
INSERT INTO fulltext (rowid, title, body, marks) VALUES(281474976710662,'lullaby wav','lullaby wav  songs  ','m7dbe012630b4 m0895d5c8bafb m783f2ea5e8dd mcdbe5eb74d6c ');

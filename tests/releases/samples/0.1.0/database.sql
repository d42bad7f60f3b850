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
INSERT INTO "acceptances" VALUES(1,'access',1,'Ada','2026-12-21 08:24:27.766244');
INSERT INTO "acceptances" VALUES(1,'conduct',1,'Ada','2026-12-21 08:24:27.766244');
INSERT INTO "acceptances" VALUES(1,'songs',2,'Ada','2026-12-21 08:24:27.766244');
INSERT INTO "acceptances" VALUES(1,'usage',1,'Ada','2026-12-21 08:24:27.766244');
INSERT INTO "acceptances" VALUES(2,'access',1,'Bram','2026-12-21 08:24:27.864014');
INSERT INTO "acceptances" VALUES(2,'conduct',1,'Bram','2026-12-21 08:24:27.864014');
INSERT INTO "acceptances" VALUES(2,'songs',2,'Bram','2026-12-21 08:24:27.864014');
INSERT INTO "acceptances" VALUES(2,'usage',1,'Bram','2026-12-21 08:24:27.864014');
INSERT INTO "acceptances" VALUES(4,'access',1,'ERASED:4','2026-12-21 08:24:27.917247');
INSERT INTO "acceptances" VALUES(4,'conduct',1,'ERASED:4','2026-12-21 08:24:27.917247');
INSERT INTO "acceptances" VALUES(4,'songs',2,'ERASED:4','2026-12-21 08:24:27.917247');
INSERT INTO "acceptances" VALUES(4,'usage',1,'ERASED:4','2026-12-21 08:24:27.917247');
INSERT INTO "acceptances" VALUES(5,'access',1,'Mia','2026-12-21 08:24:27.960490');
INSERT INTO "acceptances" VALUES(5,'conduct',1,'Mia','2026-12-21 08:24:27.960490');
INSERT INTO "acceptances" VALUES(5,'songs',2,'Mia','2026-12-21 08:24:27.960490');
INSERT INTO "acceptances" VALUES(5,'usage',1,'Mia','2026-12-21 08:24:27.960490');
INSERT INTO "acceptances" VALUES(6,'access',1,'Sam','2026-12-21 08:24:28.004796');
INSERT INTO "acceptances" VALUES(6,'conduct',1,'Sam','2026-12-21 08:24:28.004796');
INSERT INTO "acceptances" VALUES(6,'songs',2,'Sam','2026-12-21 08:24:28.004796');
INSERT INTO "acceptances" VALUES(6,'usage',1,'Sam','2026-12-21 08:24:28.004796');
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
INSERT INTO "accounts" VALUES(1,'INL_LA:ada','2026-12-21 08:24:27.766244','2026-12-21 08:24:27.766244',NULL,'[]','{"first_name": ["Ada"], "email": ["ada@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(2,'INL_LA:bram','2026-12-21 08:24:27.864014','2026-12-21 08:24:27.864014',NULL,'[]','{"first_name": ["Bram"], "email": ["bram@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(3,'INL_LA:cato','2026-12-21 08:24:27.904848','2026-12-21 08:24:27.904848',NULL,'[]','{"first_name": ["Cato"], "email": ["cato@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(4,'ERASED:4','2026-12-21 08:24:27.917247',NULL,NULL,'[]','{}',0,NULL,NULL,NULL,NULL,'2026-12-21 08:24:35.467688');
INSERT INTO "accounts" VALUES(5,'INL_LA:mia','2026-12-21 08:24:27.960490','2026-12-21 08:24:27.960490',NULL,'[]','{"first_name": ["Mia"], "email": ["mia@example.org"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(6,'INL_LA:sam','2026-12-21 08:24:28.004796','2026-12-21 08:24:28.004796',NULL,'[]','{"first_name": ["Sam"], "email": ["sam@example.org"]}',0,NULL,'2026-12-21 08:24:29.075233',NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(7,'UNI_EX:alice@uni1.example','2026-12-21 08:24:29.825091','2026-12-21 08:24:29.825091','https://idp.uni1.example/entity','["uni1.example"]','{"affiliation": ["University 1"], "hosting_institute": ["UNI_EX"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(8,'UNI_EX:~ad9f47fd220a232d9043179398e44c144eaac5ac','2026-12-21 08:24:29.956392','2026-12-21 08:24:29.956392','https://idp.uni1.example/entity','[]','{}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(9,'UNI_EX:bo@uni1.example','2026-12-21 08:24:30.226979','2026-12-21 08:24:30.226979','https://idp.uni1.example/entity','["uni1.example"]','{"affiliation": ["University 1"], "hosting_institute": ["UNI_EX"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(10,'UNI_EX:~0e79d117587d8cfd60187c9c60dbbc50ab2d7455','2026-12-21 08:24:30.370180',NULL,NULL,'[]','{}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(11,'UNI_EX:cy@uni1.example','2026-12-21 08:24:30.447275','2026-12-21 08:24:30.447275','https://idp.uni1.example/entity','["uni1.example"]','{"affiliation": ["University 1"], "hosting_institute": ["UNI_EX"]}',0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "accounts" VALUES(12,'INL_LA:left','2026-12-21 08:24:31.433899',NULL,NULL,'[]','{}',0,NULL,'2026-12-21 08:24:31.471062','The home account was removed.',NULL,NULL);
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

9. I have read these conditions and am bound by them. If I break them, the archive may end my access and take legal steps, for itself or for the owners.','7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a','2026-12-21 08:24:24.441479');
INSERT INTO "agreement_versions" VALUES('conduct',1,'Code of conduct','The people in these recordings shared their language in trust. In using their words I undertake the following.

1. I respect the wishes of the speakers and their communities, also where the law would allow me more.

2. I do not try to identify or contact a speaker whose name is withheld, and I keep personal details that I come across to myself.

3. I credit speakers and collectors in the way that they have asked for.

4. I do not use the materials to imitate anyone''s voice or likeness, or to train a machine-learning system, without written permission.

5. If the archive tells me that a recording has been withdrawn, I stop using it and delete my copies.

6. I tell the archive if I find something that seems to have been made available by mistake.','6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91','2026-12-21 08:24:24.441479');
INSERT INTO "agreement_versions" VALUES('usage',1,'Usage declaration','I was given access to restricted materials because I asked for it and explained why.

1. What I wrote in my request is true.

2. I use the materials only for the purpose that I stated. For a new purpose I make a new request.

3. When my access ends, I delete my copies unless it has been renewed.','a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317','2026-12-21 08:24:24.441479');
INSERT INTO "agreement_versions" VALUES('songs',1,'songs','Name the singer.','132e9e86136e6c11056d5c8fc7f0c5151edb6c4b23609f0f92a63af9aed95a62','2026-12-21 08:24:27.628818');
INSERT INTO "agreement_versions" VALUES('songs',2,'songs','Name the singer and her village.','51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5','2026-12-21 08:24:27.706012');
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
INSERT INTO "alembic_version" VALUES('0007');
CREATE TABLE applications (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	scope TEXT NOT NULL, 
	redirect_uris JSON NOT NULL, 
	device BOOLEAN NOT NULL, 
	secret_digest TEXT, 
	CONSTRAINT pk_applications PRIMARY KEY (id)
);
INSERT INTO "applications" VALUES('annex','ANNEX','basket partners write:/ manage:/','["http://127.0.0.1:9/callback"]',0,'0e76d16540609ed0528d9df2eb6cef954846d8354436bd92f3a28c980adb7f6d');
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
INSERT INTO "authorizations" VALUES(1,1,'annex','ANNEX','basket','2026-12-21 08:24:34.606780','2026-12-21 08:24:34.606780','2027-01-20 08:24:34.606780','7ade1bfc4a0e3093967c534f298dd132d6cbb331a8c9b4a3073ca10713343658','33ab8fce3f92d70bc4f92a30f59769322110c0aaa6d3e448a406686e977ee1e4','213822fbf2e2a728397a320a5ad6d5c97f4ff2575e2cc191f2498227f711b3ba',NULL,NULL,0);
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
INSERT INTO "basket_items" VALUES(2,1,NULL,'MPI_LA','/tapes','2196/00-D44B-B84A-716E-A0EA-2',NULL);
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
INSERT INTO "changes" VALUES(43,'credential','aeb1ec3a3ce02176b4912bf467bda703d16dad046469c6c822c6885d3904daac');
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
INSERT INTO "copy_holders" VALUES('1839/00-5020-2B3F-ABBC-DEE4-2','MPI_LA','http://127.0.0.1:20002/hdl/1839/00-5020-2B3F-ABBC-DEE4-2');
INSERT INTO "copy_holders" VALUES('1839/00-753B-6A10-9E03-2090-5','MPI_LA','http://127.0.0.1:20002/hdl/1839/00-753B-6A10-9E03-2090-5');
INSERT INTO "copy_holders" VALUES('1839/00-7957-B9DC-2AAD-44F9-A','MPI_LA','http://127.0.0.1:20002/hdl/1839/00-7957-B9DC-2AAD-44F9-A');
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
INSERT INTO "credentials" VALUES(1,'ec089515db33721d4fea53a17d1e0452d5305894512ea4b8c1e9ced7ae6d6128','token',1,NULL,'2026-12-21 08:24:29.225513','2026-12-21 08:24:29.225513','2027-03-21 08:24:29.225513');
INSERT INTO "credentials" VALUES(2,'f6c33612f39e620c26228acfc7c84024cd01b29ae5c10ee4de0d81cbf0bfcd35','session',7,NULL,'2026-12-21 08:24:29.825091','2026-12-21 08:24:29.825091','2026-12-21 16:24:29.825091');
INSERT INTO "credentials" VALUES(4,'69e07a7525aed07a3899cca7befec1a2771e59014ac4095dfbc98a73e24c215c','session',9,NULL,'2026-12-21 08:24:30.226979','2026-12-21 08:24:30.226979','2026-12-21 16:24:30.226979');
INSERT INTO "credentials" VALUES(5,'78579d73f9488ab390fb738e8b2ab5248449157f68925f04e181b67c6af4c7bd','session',11,NULL,'2026-12-21 08:24:30.447275','2026-12-21 08:24:30.447275','2026-12-21 16:24:30.447275');
INSERT INTO "credentials" VALUES(6,'87957dc32844bddf87f2e6ff3a58b83c6869df44717d146aeae4249f9b5c91af','session',1,NULL,'2026-12-21 08:24:32.330211','2026-12-21 08:24:32.330211','2026-12-21 16:24:32.330211');
INSERT INTO "credentials" VALUES(7,'ac196ee2612e441f3d8656d38eaf15e313539ff805d0b0013eb2556dde28db9a','token',1,NULL,'2026-12-21 08:24:34.300642','2026-12-21 08:24:34.300642','2027-03-21 08:24:34.300642');
INSERT INTO "credentials" VALUES(8,'c48d8068226009e8db66c07a19b1b0e5dca830a1a6a92406b55ae0c9b8879043','token',1,NULL,'2026-12-21 08:24:34.337084','2026-12-21 08:24:34.337084','2027-03-21 08:24:34.337084');
INSERT INTO "credentials" VALUES(9,'5792292fe557e15940dee42576ebe3b47f14f4e06d90e80214985afe71ec297b','session',1,NULL,'2026-12-21 08:24:34.520140','2026-12-21 08:24:34.520140','2026-12-21 16:24:34.520140');
INSERT INTO "credentials" VALUES(10,'9522b8c876f19a9a85546b5fe89e0b135eafe8f4b72331ece24c41f501b65178','application',1,NULL,'2026-12-21 08:24:34.606780','2026-12-21 08:24:34.606780','2026-12-21 09:24:34.606780');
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
INSERT INTO "decisions" VALUES(1,'2026-12-21 08:24:34.119018','2026-12-21 08:24:34.119018',1,NULL,NULL,'partner MPI_LA','127.0.0.1','partner',9,'/corpus/songs/lullaby.eaf','R',1,'offered',NULL,NULL);
INSERT INTO "decisions" VALUES(2,'2026-12-21 08:24:34.148282','2026-12-21 08:24:34.148282',1,NULL,NULL,'partner MPI_LA','127.0.0.1','partner',10,'/corpus/songs/lullaby.wav','R',1,'offered',NULL,NULL);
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
INSERT INTO "earlier_versions" VALUES('1839/00-6F45-EF7B-C2BB-F46D-0','1839/00-6F45-EF7B-C2BB-F46D-0',10,'b054e11db8a41704caf5611912626703cd7f79ee1ed563151ce24bf1e48b77bd',10,'1839/00-7957-B9DC-2AAD-44F9-A','2026-12-21 08:24:25.624316','/tmp/damlr-sample/storage/kept.wav',1797841465501965668);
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
INSERT INTO "events" VALUES(1,'2026-12-21 08:24:24.441479','operator','archive-created','/','{"id": "INL_LA", "url": "http://127.0.0.1:8471"}','d5e6bfe41e13ce742c6da3e72f61e66b','7fada6f54f46cdd78ea0e88c977f348073707e6f0c28200b1eb74588d29c482a','85c2a194a7c93ab4fa408dcb1118fc2c72bbbba3ed9e0c099cf905c5896e76af');
INSERT INTO "events" VALUES(2,'2026-12-21 08:24:24.441479','operator','text-published','/','{"accept_again": true, "name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','40d0f87abb82e1889931863d1f7e1487','1b531dfb45e96e0d840720c4859c34dd3f0b41406d52029a7a4f0ecd69ff7ea3','42296156fa1b7fa3826c5aa911d10ea263be7651aa64706cd649c71523168215');
INSERT INTO "events" VALUES(3,'2026-12-21 08:24:24.441479','operator','text-published','/','{"accept_again": true, "name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','51ae02ebb3ffe15d1d7719b2c3404ec2','634ba3e6626f2b3535df6837dd1ebed8c65db070670280a316845a49b67fe5a2','f13ba0dd42df07cae13138c5a545d38a2d93ad8d73f8cdf0de8785a2cdbaf601');
INSERT INTO "events" VALUES(4,'2026-12-21 08:24:24.441479','operator','text-published','/','{"accept_again": true, "name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','a059276a2e43adb4cadd95ecd1e01de4','2f9957f45712696401d9d7be5c8c7dbb8b61492d561821477ae4fe865a85e9ef','7c3758d9b613a9fee7a60a78bcd9c855f736a91cbe4b9a3c880d464aec1f26dc');
INSERT INTO "events" VALUES(5,'2026-12-21 08:24:24.441479','operator','administrator-added',NULL,'{"user": "INL_LA:admin"}','7a6dbe544e3954f004856171ddbe1de4','5004f1f28b8cbb26713db9909664c4ff4bc3541caa3a0c675499a5d7ff236447','5087cb6bafd37181611f3cc647524375fc727e43a97590f6ab478760cf90af76');
INSERT INTO "events" VALUES(6,'2026-12-21 08:24:25.157067','operator','folder-imported','/corpus','{"folder": "/tmp/damlr-sample/storage/corpus", "resources": 8, "touched": 0}','17952fe45de9b6d6e36b7d762f3a3d3c','66033f63dfec90f5c78256e2f386de8d44f5d2c965723452457ee1dabb289eab','8d1954c0111c6749897bd32e1dcbb440887ae868aa7fcd411e514d3142c279e1');
INSERT INTO "events" VALUES(7,'2026-12-21 08:24:25.437329','operator','verified','/','{"failed": 0, "locations": 8}','be88466ae9918a76e3388ad95dd423f2','1eb22ac36a049e59dc65a1d1709a7d378291429660ef4d24964cec4307925bbb','7bb42ebbaa4c11b34a216a2cbc8e856ff97a25c804310d0d4dd2cea26110ba2f');
INSERT INTO "events" VALUES(8,'2026-12-21 08:24:25.536062','operator','locations-added','/corpus/songs/lullaby.wav','{"locations": ["/tmp/damlr-sample/storage/kept.wav"]}','66c702cce75a9db7e47eee25e83fd21c','c48ec486b36820be947b64d60f1a31e9cde169c17c3af7908fae686a4fd13308','902ce20e1e4852a4d6116dd032af454236d676c8ea8361806951ae2189b2cbbd');
INSERT INTO "events" VALUES(9,'2026-12-21 08:24:25.590274','operator','folder-imported','/corpus','{"folder": "/tmp/damlr-sample/storage/corpus", "resources": 0, "touched": 1}','5ad266f8b7020b03d1f954e1c2d0be95','db007fa655f4b66850bcf13c94242bb258741822ccafe876438dfeecc1b8bb20','f51e1b2fc3d39a56ea571bf84af137ebb2e501586c3d265402eeee7d77bcb229');
INSERT INTO "events" VALUES(10,'2026-12-21 08:24:25.624316','operator','version-added','/corpus/songs/lullaby.wav','{"handle": "1839/00-7957-B9DC-2AAD-44F9-A", "replaces": "1839/00-6F45-EF7B-C2BB-F46D-0"}','df28730c2752cbf38a8ce62b3af2c4f0','d2f962bd15c0d68560851ef444f34c135161b2bbc295420db542ee88ec815f1a','9b8cda99f8352a0ef8863e7f0ca3c49b0213edf39ae9b410c37445e13bf479ae');
INSERT INTO "events" VALUES(11,'2026-12-21 08:24:25.727727','operator','statement-defined',NULL,'{"level": "open", "statement": "Free to all"}','bbc5b30f6e34734d8a58264690a49111','a87c5563ce5164f88598018f204f4a3d28e787ce65c5cee46cd66ffb03cb2258','82cbec45de316ed44e0aaa33b62de884fd6a21c5a12e8fcae2ddc1861ab03778');
INSERT INTO "events" VALUES(12,'2026-12-21 08:24:25.826781','operator','metadata-imported','/c','{"changed": 0, "collections": 3, "resources": 3, "source": "/tmp/damlr-sample/deposit", "withdrawn": 0}','dd63b4534363682133a18f1f23780b24','c07718b368cb89a4064b8b96fa99144b2f10abfcaa9fe0b29cc804029196aa0a','ecce755b55d0d4799ded3ae8a9beb1cb0dacc48f4b9544d4fb311b369175e0a1');
INSERT INTO "events" VALUES(13,'2026-12-21 08:24:26.314845','operator','metadata-imported','/layers','{"changed": 0, "collections": 4, "resources": 7, "source": "/tmp/damlr-sample/storage/gazette", "withdrawn": 0}','aef7b66285da0ded95fbd68bfe4bace3','7acc374cbabc97cb2c4f44c99720e5f0e19721d4a10d7ba1725914c304f1e270','516aed2a37106c8d586aab980b0be61293dfa94b5df25a2919029febee12d645');
INSERT INTO "events" VALUES(14,'2026-12-21 08:24:26.503182','operator','mounted','/portal','{"attributes": ["email"], "post_reads": false, "url": null}','0f57f892573bba46edec0e16bd712092','89d15a5220438ba7dd0adf88ba5acc05cd57bf287c9a33617f55a1234c2ef71a','06bebd1e4756591f06a5086d771fec72b34f9d91c98936487cfe34b6447ae979');
INSERT INTO "events" VALUES(15,'2026-12-21 08:24:26.621602','operator','handle-administrator-added',NULL,'{"handle": "1839/ADMIN"}','5da2cc734b8fe0365a5152e53c1d1a68','11be847602f5ea011762cc04cf8a3ec9e7030b3c9909fdcf3a83750fefad861d','80ee7dd066f739592dd3ddea842c3a766932557286c68e849d03ea25c91391a1');
INSERT INTO "events" VALUES(16,'2026-12-21 08:24:27.628818','operator','text-published','/corpus/songs','{"accept_again": true, "name": "songs", "sha256": "132e9e86136e6c11056d5c8fc7f0c5151edb6c4b23609f0f92a63af9aed95a62", "version": 1}','4610016bc316ba291283d78d11bd8055','1a7322f94a34942a47750d1eb8c949852739723c37900bf3bf558d35b3164cea','fcdadf6138bef5a30c50b8ce5d0cf4be236532a58cc94d1642ae4a44871e3993');
INSERT INTO "events" VALUES(17,'2026-12-21 08:24:27.628818','operator','conduct-set','/corpus/songs','{"name": "songs"}','d8acc1d4b1b405edb7f0943e1286f222','3562b1b8b2756633c3da633b60209ab2cb75b13e1d2e16d0b5acc47caabdd23e','09b0aa89306c20904775127ff9a2749b49a18a7738f8beefe0a2c0962f53b3be');
INSERT INTO "events" VALUES(18,'2026-12-21 08:24:27.706012','operator','text-published','/corpus/songs','{"accept_again": true, "name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','7ad802ebed1417f900f00d7065f42992','5a3f0dbcd7ccc885600bcfd2cbc68cc3bcf2315896165dd8304db90bca7d2557','6b96f796e76436f04e562301757e5825d6b3c2901c1a9ffcac52c2a2256adc45');
INSERT INTO "events" VALUES(19,'2026-12-21 08:24:27.766244','INL_LA:ada','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','5e7f5c92f83429b62cbcebcadda44a5a','03672696a34887ab600998fe7647693aa485313950c2618384b74da25507681d','7e30a480e08c7ba08a6644d542928afff23eaa977a58ad3a0800190e9662fc2f');
INSERT INTO "events" VALUES(20,'2026-12-21 08:24:27.766244','INL_LA:ada','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','201ca06b8a6501ff17061be406456d06','f0f8ed8b3dbc02d396ca9ed61671a60411732ee31e4ff21624c9deb273ad22a9','b024483affd619196a6d3658564cda9fd3b0456e5045c0171526b07c89bca42a');
INSERT INTO "events" VALUES(21,'2026-12-21 08:24:27.766244','INL_LA:ada','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','db847e1a79f6cce680e4d04772a9b2bd','741ce18abac527d79fd6ced492dc6c95aa8a18fc13c60c0169298140917d40b9','1da26fd119e428fba891f088fc63c8ed30ecdc36ef2f85a85ba866cc050ecebc');
INSERT INTO "events" VALUES(22,'2026-12-21 08:24:27.766244','INL_LA:ada','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','06fcefd5db6a8de803ba3fe87104568e','ffd743c8ab226ca0a380d518ed6100ce35359d9a4805a11c4d2406c156fe069a','2a5c2ab5d9ce12a148a0c2a642ee8148c00b1f4e54ab985cb087cc8b410f1aa4');
INSERT INTO "events" VALUES(23,'2026-12-21 08:24:27.864014','INL_LA:bram','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','feec6ae7da7ac625abd193c07b498bc3','e76f622af6bb63b9ae2a1e33dd6955304a8e803c08bc7e4ddaae456b9f9f5fae','bf72efd4ad074de9c34b63ca4f9f63c9940356bc1974f40df6e4c295d776493a');
INSERT INTO "events" VALUES(24,'2026-12-21 08:24:27.864014','INL_LA:bram','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','9992dafac85b7b1b5177049eeef7ce85','05dcc96eed26cd9a25701f276a32f0140314a087c5f5379c70054a45426e317c','e6bf5bf3dd30bf21e253d15660cfbbe27b0cac86be2aa1f4c988a9cbc55e6d25');
INSERT INTO "events" VALUES(25,'2026-12-21 08:24:27.864014','INL_LA:bram','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','85cfd5b6091368728183aa37e4233c8a','d8a15e07bb80c408c243c24b1136d7057c5b1952beae560449ef91884e29303f','dd127399c1d3e6ba43c674f83b1b48f6b3ed2185b123e93017f9a9fab2972ae0');
INSERT INTO "events" VALUES(26,'2026-12-21 08:24:27.864014','INL_LA:bram','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','b1b84b6080678a8b2f83e59261ca05ce','1ca83362568bea219bae9de51170d2076b4587ffaa0fcbb459160c675ba549dd','7e4f55818d264a26b27dd7dbcae8d3c3c40f931c690775470790e6cbc201f1d2');
INSERT INTO "events" VALUES(27,'2026-12-21 08:24:27.917247','ERASED:4','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}',NULL,'6d65f3530328e43f8ded3af708b1adbbe8d297f2b502f534212d2074f549f8f2','894e465fbbaffbacbc14b50f8ad4185503d434dee0fb3ca5e6e678fb505d7dc6');
INSERT INTO "events" VALUES(28,'2026-12-21 08:24:27.917247','ERASED:4','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}',NULL,'0db04d413dd4b244cf0250e37eee63bb76591b6836d35198f0809a03112ebaf6','ccb205a784aaba4ff8619b82def1e7fcb4d72b6a0ee1c7341379f836dc4940d7');
INSERT INTO "events" VALUES(29,'2026-12-21 08:24:27.917247','ERASED:4','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}',NULL,'505ed614257f6e1a1e46bedb0cb8ea7a9bfcb12e1eb2ed5f87713cd22884349d','a29e5c39da6f5d7ba55c27786f69deacbac76fefff484b375d6ae038e4eea155');
INSERT INTO "events" VALUES(30,'2026-12-21 08:24:27.917247','ERASED:4','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}',NULL,'5f3370716427551f6cdd00a41d3cd999a1fead9ce254e5bddfa0d95e142e891c','9078553c49c23a45fc90d5aeaccec8506fbb60ce488f645f7f1dab76a7cae1ff');
INSERT INTO "events" VALUES(31,'2026-12-21 08:24:27.960490','INL_LA:mia','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','c0fcd5d604e8b541323edc2c1e7128fc','74fdb381e1823e86f3b5f1bb37594cb1e4e896c4820ee02fa6630beab31c3ada','bc392db8e1baf71051201e852a24340936277749ed6e80c7fb127a84dd6e62cd');
INSERT INTO "events" VALUES(32,'2026-12-21 08:24:27.960490','INL_LA:mia','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','3a3d8e1ac39953af05c5b04c4ef38423','31980781b027003eb47478ba2fad5eee342c5bc4cfe3d6ef71795a0f8e07f37d','ca3217846c95e6391663d4638155706fd149f2fb75ab3aa775079e04691d6285');
INSERT INTO "events" VALUES(33,'2026-12-21 08:24:27.960490','INL_LA:mia','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','4e3c68698ab14d886f18d0a3df8cb754','457a20ef3866f26a879d3921a2d429bbd8f16c74f58230c8dbadaf4ef1b13fda','2573a06fa8c97bf21e797a0d27632d3ea6843f63b2174dea08f73b6b0a02ea85');
INSERT INTO "events" VALUES(34,'2026-12-21 08:24:27.960490','INL_LA:mia','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','98503f92c98c09a8fba1c66e8c74a873','4d6fafcfe2b9caae414b7433dadb944af11c3849ce990709a0ffe0a570b899f9','86bf4d4329a2394a248d193216e762d60162d77a2d5ac1c118895caa5eeb9e3e');
INSERT INTO "events" VALUES(35,'2026-12-21 08:24:28.004796','INL_LA:sam','text-accepted',NULL,'{"name": "access", "sha256": "7c0a5e90095a69bcd2389c6c554a23633a5636584e6cd2638a0b2eeeb70e0d3a", "version": 1}','71441b328bf8b0289cb42ef9e90c1fb2','d07a37a7bed980fb7edca8ef3a26a4f2fe6bb65475b835ec943eadb0b617cbcb','db4585e153be87f09db834ee46209b0767f2e0a6ab45f1772ec81332dfa4af82');
INSERT INTO "events" VALUES(36,'2026-12-21 08:24:28.004796','INL_LA:sam','text-accepted',NULL,'{"name": "conduct", "sha256": "6be40bd5c9b2ef7beba8c5fba66037357577afdad6c24942dcc55fa92fd82d91", "version": 1}','d673f6d282012ec3c351493836a6180a','0969c03e856fc962deb95161b07eeb382a899f56e3931eb446234dfe3d5edeea','97f5af3d7a66152d1b8ef2d283691ef971b3eb06b5acf54dd82dff8c163ef8fa');
INSERT INTO "events" VALUES(37,'2026-12-21 08:24:28.004796','INL_LA:sam','text-accepted',NULL,'{"name": "songs", "sha256": "51ba8ce3d4a089318b9e7406feacd34244b19e6eb5c2cc79dc6da624eb6bb9c5", "version": 2}','83ab0b848fe26298dd3b1b12c8ea2bf0','76ed0964eb0abb7d15608016c1ef7ec51379261d32cafdd38292b4116d9e3af7','5cb98a07a036566aa5422df3e3e4316a9d7d2a883c3eeec4bfc208f782b2e815');
INSERT INTO "events" VALUES(38,'2026-12-21 08:24:28.004796','INL_LA:sam','text-accepted',NULL,'{"name": "usage", "sha256": "a459dd2dd931321b1351a1e813c252576f8c4142033abd343ec429fddf097317", "version": 1}','b67534e4f17bc48ee839653854148cdc','bb39b6ca103dc380945e59163411f75c6f1b2d0ffe4e051ccdb2a0dda0f43abd','e793883e30fb8eab4d124b0565318c1b9166b9d38203141c4128043d9468680b');
INSERT INTO "events" VALUES(39,'2026-12-21 08:24:28.077269','operator','group-created','/','{"group": "Choir"}','57f58fb0764d156af5a79973181b7b16','06ed09bb676d1a25f4fc7ee8000164dc239a30d58a2ddbbcd835bdbd125ce270','fad4738a1fc0e235cc60e078c962286657b3a49a9b2d63b65b98427618bfc860');
INSERT INTO "events" VALUES(40,'2026-12-21 08:24:28.077269','operator','members-added','/','{"group": "Choir", "members": ["U:INL_LA:ada", "U:INL_LA:bram", "U:INL_LA:cato", "U:ERASED:4", "U:INL_LA:sam"]}',NULL,'a0d5fbf8bee98b6324837ca9e62d39be9f650cd8e5db92b3ae1735fc54f6ad84','023e414800c43439208d087e866e6c4206aab806969bd75bf18d15b56cb5f47f');
INSERT INTO "events" VALUES(41,'2026-12-21 08:24:28.166966','operator','group-created','/corpus','{"group": "Singers"}','13ff77083fc06680544e074fa048ea34','43a01cfd866d84e9ae8e2da182157f2dcc1e011f02706f60c3df46d9dfeb53c9','d1f1ce50ae8b2702e09f428f0b6b497f373362090c2984888163b9d9147a7055');
INSERT INTO "events" VALUES(42,'2026-12-21 08:24:28.166966','operator','members-added','/corpus','{"group": "Singers", "members": ["G:Choir"]}','3987c5c7f4c615c4335211760eade4c2','4cb30fc4e253ca3706798042bcf3f2e7b6262906318441b86ae72ac716a67fad','925860f8653019ef846e3340b405822a2ee352fafef1e810798a926c26fe1737');
INSERT INTO "events" VALUES(43,'2026-12-21 08:24:28.690210','operator','group-created','/','{"group": "Visitors"}','029289de6a50e5f3264f6901b8e077f5','90514a1bfb1c28f5a4e1ab0dfc21441b8ee8e6cd7189c2af8373875f408d7587','5abf8f3d2b2af8bb8032d84efd717ecdbf69228e4c4ef1342e8c43c3053f691f');
INSERT INTO "events" VALUES(44,'2026-12-21 08:24:28.690210','operator','members-added','/','{"group": "Visitors", "members": ["U:INL_LA:ada until=2026-12-28"]}','0a045c225e9589fab382bc281a2a0055','10d1a7816a43197256286b2adfdca249c40230856a5b79bfba5bd59ce12728d1','68faf005fcdb7c578aa0f67c4d70d5ae10a6c20c80b42d0e05579dc482db71ec');
INSERT INTO "events" VALUES(45,'2026-12-21 08:24:28.782406','operator','rules-changed','/corpus/songs','{"added": ["G:Singers R until=2090-06-30", "U:INL_LA:bram DENY type=audio"], "removed": []}','0193d4aa302e1cd68839101a101bd155','11b714669fbdb6b806a1a86ce142dd0efe64e4a79ad6805d9ef6d162f368b44b','b40c025a353031bc53d9fc5663e02efef379d54635bfb62954c6aec76c214aa2');
INSERT INTO "events" VALUES(46,'2026-12-21 08:24:28.782406','operator','rules-changed','/corpus/stories','{"added": ["U:192.0.2.0/24 R anonymous", "U:domain=\"uni1.example\" R S:telnet"], "removed": []}','0e65aeed442bb77703c32f62599eba4f','203cc09bb19f69ab2bb569ef24e69d21b7a94a1bf42401fdfcbf8a2c28fc0b83','dc35121b640419f926e36ff342b4595d5d6d4eec7149b470c694bb0de79faf24');
INSERT INTO "events" VALUES(47,'2026-12-21 08:24:28.908803','operator','level-set','/corpus','{"level": "open", "type": "lexicon"}','f65db1411ee8e29f9c01545e74c32c0e','975bf61086f9370cf88573280ed1f1395dbf6fb3e1ee4939fea29338326e3d91','5d6d1bb73c15b70e6bb6928e71bfdcb65475e3414fcda81506306bcd0c248252');
INSERT INTO "events" VALUES(48,'2026-12-21 08:24:28.928447','operator','level-set','/corpus/thesis','{"level": "closed until 2090-01-31, then open", "type": null}','48f6ef28c7141bbf3a056f51a8536aa0','b66cb8c764679f56d0b94d51254149674673d24f471cf33d7cad8e4e869ad084','b8fc58746b79d75714bb3692f229c07a83177f9be114e86ce9028442fe07161c');
INSERT INTO "events" VALUES(49,'2026-12-21 08:24:28.987168','operator','node-configured','/corpus/elders','{"hidden": true, "inherits": false}','adf0b6aa1dee0ddb0d9ec7608fa90014','7836e3b3e61edf7f3f8e0559348751fe4444d9df156e281a8aa182beeeb7c8e9','5e6165c7cea5642d7352f71c61655d4c488898e1f092c64bf3f9a79ca539aa9d');
INSERT INTO "events" VALUES(50,'2026-12-21 08:24:29.008950','operator','procedure-set','/corpus/stories','{"declaration": null, "mode": "depositor"}','4962cddc53fef6688c325e8a8bec2f89','8ba8d31f625b45a7442b9c7adefcacdf64bb8af6c301f5b6ae24ceb42d11c4ed','f5688233163f333b7ca8fb7e22254713f37793e5fe4d5dcb0342506fabad0e56');
INSERT INTO "events" VALUES(51,'2026-12-21 08:24:29.028320','operator','withdrawn','/corpus/mistake.wav','{"note": "Misfiled"}','586fd3edc055b88c033af22f9f1a62a4','39c2c297ef2537646748567da87434df2d04534eceb0418f520cabf8843c2282','0882a666ea37394fe8ff85dad1feca0fc78384adb1fa42bd8763ae7ff1df9f08');
INSERT INTO "events" VALUES(52,'2026-12-21 08:24:29.048849','operator','manager-appointed','/corpus/stories','{"user": "INL_LA:mia"}','d3215af90f57187c1deb0c984d109112','51cc9ec643fa9bce3686178a3c406f1f17d85a54c20b949906667c3c31310e96','9f20b55445b4333d0654e11401c132ba13559fb6ff59df7a282f439306bddffd');
INSERT INTO "events" VALUES(53,'2026-12-21 08:24:29.075233','operator','account-suspended',NULL,'{"user": "INL_LA:sam"}','5651c6cad42c3c57137c5070d65a5627','a3d1dee6fe70219e1ad0c4f8f3dc49e29870f3246213f9342e9c774315dca8cf','c43c92dd6d269155d06986ef80051a92a4b884c4e8a706f3a0b1db5dbe85f6b8');
INSERT INTO "events" VALUES(54,'2026-12-21 08:24:29.112248','operator','request-submitted','/corpus/songs','{"request": 1, "user": "INL_LA:ada"}','8333d662eebb763669c9cc0cc4953d81','ebdc8aa9f9ec3cecb76f350b9e5e3a17518f7a514abc98cd04abe4b8e517cb77','e455e1a5ff4fe5d981a28f3845b562f4e6715ec0ff5ce2521ea2dc6e035e8e7d');
INSERT INTO "events" VALUES(55,'2026-12-21 08:24:29.181784','operator','rules-changed','/corpus/songs','{"added": ["U:INL_LA:ada R type=annotation until=2027-10-17 declaration=usage"], "removed": []}','b095ef743a88594d54bbb2536483b1fd','e5dfe5de9348b7a8cb8849b6a4ac8a6456b7c2b95aa588d421f596d0ee4e5c80','b9a7f4bf25f15aa60814efb37fa5fd1d2bc19b8afd77bd81d81b7d69bcbb4f26');
INSERT INTO "events" VALUES(56,'2026-12-21 08:24:29.181784','operator','request-approved','/corpus/songs','{"request": 1, "user": "INL_LA:ada"}','79658e242dc809bb78bbac8cede17369','45356ea04dec4f40d00f173b5c98a0ca68c1a4fab4dc6b2d2d24826d0f2fb762','d3295d6198dbf508e8db1d0b68231f383987df883dfb7ee54bc3bd95ba115c48');
INSERT INTO "events" VALUES(57,'2026-12-21 08:24:29.225513','operator','token-created',NULL,'{"expires_at": "2027-03-21 08:24:29.225513+00:00", "token": 1, "user": "INL_LA:ada"}','f49479672726422b75ee8bcc949dc1fb','bf94609a23ea7a6f336d1f39f8aab77f74442a6d2da29177bcaef881e07f5d58','aea59a9bd50dcda25145ce1d1b223a14c8555e70a3157eed130f6fadd8f38eef');
INSERT INTO "events" VALUES(58,'2026-12-21 08:24:29.377374','operator','idp-added',NULL,'{"academic": true, "id": "UNI_EX", "location": "/tmp/damlr-sample/UNI_EX.xml", "scope": null}','1c00a476ea4a02a52205b4551a6ebff5','415f7712e5f10a14301efa6996c7d8859b6a628117cd18bcff44e44ca3a42067','c9b0ce31afa424ae7283502f7dae25e34a76ef9c99149fe09914f3b406ae6e5a');
INSERT INTO "events" VALUES(59,'2026-12-21 08:24:30.150481','operator','conflict-settled',NULL,'{"ruling": "same-person", "user": "UNI_EX:alice@uni1.example"}','8daa91ef34caf092ff1cae287c37d839','05c287e50d71670d5d6a1596df26443bdff1ad55ecc282915424173b60142a72','1780c405e65c87279fd151275e5e14d31ae70df4d6b49121314f4232acedbd30');
INSERT INTO "events" VALUES(60,'2026-12-21 08:24:30.226979','system','alias-added',NULL,'{"alias": "UNI_EX:~2b0a453a7ff64d8ad22b89bc4d3697269bbdc461", "user": "UNI_EX:bo@uni1.example"}','3b9af2951c25de48d55e1ed9549d645d','676dabef52b83d1c28a6e7302ae8cc207d8a7322e367d95e526412fcf50641e7','488ccddadc3d6ff4cb95c05b3e28cb8519e90b21ef6d76356500f684d84fb7cd');
INSERT INTO "events" VALUES(61,'2026-12-21 08:24:30.370180','operator','conflict-settled',NULL,'{"ruling": "different-people", "user": "UNI_EX:bo@uni1.example"}','b482ef8830e0cdca4dc9c5d04b6ee9d4','126a65bfd203cd88ac44c4c2a0ba00350580b1c6f6d40fbdb6b6c4a6605a55c7','80d27cd77f98c5d7d793f4784827660b7b479e78965876f694e5ac190e588440');
INSERT INTO "events" VALUES(62,'2026-12-21 08:24:30.447275','system','alias-added',NULL,'{"alias": "UNI_EX:~3ba8e00547e3895e2859d8380eeb8e6513b84e3f", "user": "UNI_EX:cy@uni1.example"}','e0a044678eb7cf698d359bba20783556','d0efbc762769e99a052bff51c8062fac0255e711ac4d3e72b59ccf88bb02168c','7d087007a90f95622a61243644e51751fc7859f799ad644deb6b87c2abaf0407');
INSERT INTO "events" VALUES(63,'2026-12-21 08:24:30.598693','operator','home-idp-enabled',NULL,'{}','977b343c8ea49ef67718a262b63092c8','80df3300cfaa860178e7e0eab9334104e6a2296975f320d6f118b099d242e01c','a3dd3dfd2fd9c1b974ba5907e673c988b27932c0591ab4593487d0f83474b0f0');
INSERT INTO "events" VALUES(64,'2026-12-21 08:24:30.622540','operator','provider-trusted',NULL,'{"provider": "https://partner.example/sp", "release": ["user_id", "first_name", "last_name", "affiliation", "hosting_institute", "email", "status", "classes"]}','b924d6d81b543882bac165118d46209a','2c42d7de164b8485005ffc78e653a28a72d48b05e51d0cec16d3ea3faf9e7e6c','7cd2252c2754d51e58507e36e820d2c4af6c71cf59d5bc0565762920d904b0b4');
INSERT INTO "events" VALUES(65,'2026-12-21 08:24:31.000766','operator','home-account-added',NULL,'{"user": "INL_LA:ada"}','74d52e60c1eac855d2d36c7ae522f33d','6d4b37b94d4723d0f8eb515f29783e4c123c446bc71a0bbcbd395156d7108522','5ed2fca1e9086eeecbca136cc25554d8bd31a078e73a038604834c1f7f8bb4ac');
INSERT INTO "events" VALUES(66,'2026-12-21 08:24:31.433899','operator','home-account-added',NULL,'{"user": "INL_LA:left"}','d5fee701914533c33ff744324e5727ef','9cd32b08fa117fedc48baebc898954b8efe648e338fff9a9b005b826f7260f11','5f2734bbbfd57bf6834ef7828dce954cb0c4591311e5d7498cb1d673179811f4');
INSERT INTO "events" VALUES(67,'2026-12-21 08:24:31.471062','operator','account-suspended',NULL,'{"user": "INL_LA:left"}','7a732612755bee02c2ac4e50003ddf0e','fa3ec5cfc928d13baedbff479ecc79fe8ff3771177ea9f4bf86bffe4934ad312','84c80365540b980f65e20acda8c1d93cc750691059cbc4def03cbe819a7e520d');
INSERT INTO "events" VALUES(68,'2026-12-21 08:24:31.471062','operator','home-account-removed',NULL,'{"user": "INL_LA:left"}','7cc4c704b655046a8d8ad489b737e5df','1657474dd720bb6273d7dddb205d20f0bd75d04b7005a4b627fbbc57bc3c2ccc','a34e9864df8d7e08f6dfc77c79d2c51f355bee53ccad0947141790997820f5e6');
INSERT INTO "events" VALUES(69,'2026-12-21 08:24:32.248961','INL_LA:guest-jwx1edd9a4k5','guest-registered',NULL,'{"user": "INL_LA:guest-jwx1edd9a4k5"}','1bd0632d65d205aa7c81e183b53ee53b','a3047e0195447b7e51c7d8db8f471c70f23c40cca324f98cbafdff80fbd665ed','e896c20f8d170b8977f5df434bcf9d2f95364e7c0d8e07fd213650f0b533f9c6');
INSERT INTO "events" VALUES(70,'2026-12-21 08:24:33.018971','operator','partner-added',NULL,'{"key": "QIF3sbLaoz1dCCTXlsyhBak7u0zivtkbJZpX7vAzpms", "partner": "MPI_LA", "url": "http://127.0.0.1:20002"}','1f1d2c8d64080068cd2a28b96b7e1513','6f9b2c4c10e1fa8f035bf43c1ea6b9891191908c53f82686a03789b4686f9567','67c92e63af172bb44769c4a8f4dc9faf74edbcf025a2a850d207be058cc6db85');
INSERT INTO "events" VALUES(71,'2026-12-21 08:24:33.132997','operator','partner-configured',NULL,'{"mirrored": true, "partner": "MPI_LA"}','8be1b6fd277de5bd0fde82aa05d8fb60','80ba2b58176ff9fbf172b2f7ad01a8674659619bc840c22e900d1539953b5908','18ce43dc2cd459f8a3f550c70acf65dfab6e0bf6166f77b9c79306309807a285');
INSERT INTO "events" VALUES(72,'2026-12-21 08:24:33.822870','operator','replicated','/tapes','{"copied": 1, "failed": 0, "partner": "MPI_LA"}','ed7243ec89b81e689919d03ea23ae161','c528a5f641a89a6b97790793cce2cf4b67d6fd331e0515920d50a993101bec6f','16a544bc9ea64ed596c789810f01a4022316161460ce28a098d0738d47e5618d');
INSERT INTO "events" VALUES(73,'2026-12-21 08:24:33.906550','operator','offered','/corpus/songs','{"partner": "MPI_LA"}','ad99bb239c242a48daa2a9cac5e21685','4e13b58ece8a853a3e580366971c6ebaaf79f41c30880c027210da35839b8840','2f9396571de2849172edabbb43cd9043174dd3e0cad395113c1be1a505425cbe');
INSERT INTO "events" VALUES(74,'2026-12-21 08:24:34.195363','partner MPI_LA','copies-registered',NULL,'{"count": 3}','5fa98db0ab4ab109b306c09af1669398','3737668aec7fad2b9bfc7ced8eea90420167fa5660a60533aa2ca9f196c4518f','1d22059d5c36d73bf9e8bddb96dbbb40c3011a0ec630dbc1694b7ee44244bac4');
INSERT INTO "events" VALUES(75,'2026-12-21 08:24:34.300642','operator','token-created',NULL,'{"expires_at": "2027-03-21 08:24:34.300642+00:00", "token": 7, "user": "INL_LA:ada"}','dd62377a94fd7a1753c2f2a114fa9a39','292259969a9a87e6ac7e1ccef4bf985b705115c3da36314e5f2613baed0faa82','8676bac602c0d9040de4d7c083df700eca4de73e49ecdf91331bf32d9b035846');
INSERT INTO "events" VALUES(76,'2026-12-21 08:24:34.337084','operator','token-created',NULL,'{"expires_at": "2027-03-21 08:24:34.337084+00:00", "token": 8, "user": "INL_LA:ada"}','9350c503c8675c0801ed4bedde5280fd','095951d372edc81c0980a7a8e4fcd2f429df5d80845d01aa3ff5c6a92c40ab85','b916356ee9a61a9657682a9ca3756b3e89e66c389c8d76c928f4eb6288e4e362');
INSERT INTO "events" VALUES(77,'2026-12-21 08:24:34.499188','operator','application-registered',NULL,'{"client": "annex", "scope": "basket partners write:/ manage:/"}','ec5f5d1fdbbab5bd59f4ebafc96b8e31','e96e3f29b10010700d2310e2a446119e75a990442860dd900da5cc835dd1ba89','e2ba81dfba2a36716c0c2f69263f9d201a306d72f226357a465a7ebe19a0653c');
INSERT INTO "events" VALUES(78,'2026-12-21 08:24:34.606780','INL_LA:ada','application-authorized',NULL,'{"application": "annex", "scope": "basket"}','c89cf637e7f50228a40309d5faae1c57','52fdb085db7bcceb9468d5f4e538d3cf31e207450ca949c1e92355e93cdc36a3','7731d1639621c0a576d65bcec37a6ac6c825644aab151f13f3c04154ee2b6441');
INSERT INTO "events" VALUES(79,'2026-12-21 08:24:34.689072','INL_LA:ada','token-exchanged',NULL,'{"application": "annex", "partner": "MPI_LA", "scope": "basket"}','3e921f16ebc681261645dbca14a39e6e','b7c1fc8acd4177ff7ccb3fc42a327da41e03d4728801f812cdc3da2f5079bd79','04ead3527cef4bb3fb81a229ac728bbf443b8cbbdec36ea436c3aa0a931304e5');
INSERT INTO "events" VALUES(80,'2026-12-21 08:24:35.467688','operator','account-erased',NULL,'{"user": "ERASED:4"}','a37cb31e15d2a1d2f6539e753681764d','d55147c344b6def94ee7c3ca5ac4de5be1fd71f9b481f2a07af04af30996164b','b154af5d806756327e644b755657b214d461648f020712317cd519c88cc97a85');
INSERT INTO "events" VALUES(81,'2026-12-21 08:24:35.467688','system','trail-redacted',NULL,'{"seals": {"27": "4d4fb098220a73b25c9d564a26c831924514bfeadd1797e63f081be31e08b794", "28": "6176bea5743d3902ce115ff52c25a2d47ec6de9f32903f496faa3bc87327b65c", "29": "5c1bdaf4050cd4d131530aa8691cfeabb2f0a74f9a877a89198b98789687241c", "30": "2926b65f0c59cc46ae56f31af8a7314ab8249e6f0c3ae3a5f5e81424156b7c33", "40": "6c4dfcc6da7a9e707cb1f85d6ea7377c1c3c610966511948a61a5c88a26992d2"}}','c1682263c8e2b8e7c55a75c6d7c7e0ab','742517b18cd6ee301961a8af8b402aa70a55389b6d7eb213701fa5555ee18e87','78735907b8c43e308aede5392e30e582adfa5a67095b4edb163a5c6037ea82d9');
INSERT INTO "events" VALUES(82,'2026-12-21 08:24:35.560152','operator','request-submitted','/corpus/stories','{"request": 2, "user": "INL_LA:bram"}','0b80759fbf86df353a9d0d2add291dbc','d610439ea343f46074d64e01179d1467eb6be4e8f8360b63dd47b3342edf28a2','a9cbcc8f2d4578c77940eeb283986cbcaedbedc6210b588832900ceb78281cb5');
INSERT INTO "events" VALUES(83,'2026-12-21 08:24:35.560152','operator','request-consent-asked','/corpus/stories','{"request": 2, "user": "INL_LA:bram"}','5bb772e81618e639c2412e2b859b5b89','42a468b3e2fb40924be8a5b16fe642546690672a20469c6ec3255fd9c0016bae','d17f841df2272f337345aac93d8c21a5b1060cf4708db0bd5ff63f6794b843d6');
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
INSERT INTO "exchanges" VALUES('MPI_LA','a1-1797841474',1,1,0,'2026-12-21 09:24:34.689072');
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
INSERT INTO "handle_journal" VALUES('1839/00-E7AC-1DCE-1B31-7601-4',NULL,NULL,0,1797841465385110,0,'2026-12-21 08:24:25.385110',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-E257-17F4-4E56-1D2C-0',NULL,NULL,0,1797841465385111,0,'2026-12-21 08:24:25.385110',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-5020-2B3F-ABBC-DEE4-2',NULL,NULL,0,1797841474195363,1,'2026-12-21 08:24:34.195363',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-6F45-EF7B-C2BB-F46D-0',NULL,NULL,0,1797841465624316,1,'2026-12-21 08:24:25.624316',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-0D4A-26BA-6B03-EAD3-9',NULL,NULL,0,1797841465385114,0,'2026-12-21 08:24:25.385110',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-7127-ADCB-A5DA-BA6C-0',NULL,NULL,0,1797841465385115,0,'2026-12-21 08:24:25.385110',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-CA04-2FCC-FDE0-4F3D-6',NULL,NULL,0,1797841465385116,0,'2026-12-21 08:24:25.385110',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-B997-39AD-5849-AD3F-0',NULL,NULL,0,1797841465385117,0,'2026-12-21 08:24:25.385110',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-7957-B9DC-2AAD-44F9-A',NULL,NULL,0,1797841474195365,1,'2026-12-21 08:24:34.195363',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-753B-6A10-9E03-2090-5',NULL,NULL,0,1797841474195364,0,'2026-12-21 08:24:34.195363',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-2771-C1A1-7D63-A43C-C',NULL,NULL,0,1797841474756337,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-T',NULL,NULL,0,1797841474756338,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-F89D-3C3C-8CC5-D79F-2',NULL,NULL,0,1797841474756339,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-81D5-437A-BFF2-F918-D',NULL,NULL,0,1797841474756340,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-FDDC-FEC4-A455-3ECB-0',NULL,NULL,0,1797841474756341,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-B40F-08A0-E243-D86A-7',NULL,NULL,0,1797841474756342,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-DC16-95C0-9DE6-B2F6-D',NULL,NULL,0,1797841474756343,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-9CC7-0E76-2BC5-872D-2',NULL,NULL,0,1797841474756344,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-6A48-BD9F-ED98-5B91-C',NULL,NULL,0,1797841474756345,0,'2026-12-21 08:24:34.756337',0,NULL);
INSERT INTO "handle_journal" VALUES('1839/00-6420-8EB4-3A04-2494-0',NULL,NULL,0,1797841474756346,0,'2026-12-21 08:24:34.756337',0,NULL);
CREATE TABLE handle_values (
	handle_key TEXT NOT NULL, 
	handle TEXT NOT NULL, 
	content JSON NOT NULL, 
	administrator BOOLEAN NOT NULL, 
	mirrored_from TEXT, 
	CONSTRAINT pk_handle_values PRIMARY KEY (handle_key), 
	CONSTRAINT fk_handle_values_mirrored_from FOREIGN KEY(mirrored_from) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "handle_values" VALUES('1839/ADMIN','1839/ADMIN','[{"index": 100, "type": "HS_ADMIN", "data": {"format": "admin", "value": {"handle": "1839/ADMIN", "index": 300, "permissions": "111111111111"}}, "ttl": 86400, "timestamp": "2026-12-21T08:24:26Z"}, {"index": 300, "type": "HS_SECKEY", "data": {"format": "string", "value": "$argon2id$v=19$m=65536,t=3,p=4$dCH6c2KCudARvFYdgJTJLg$fhOMnLlqZkDyO8hOOUH8pSqnUTOk/eOw+xQv3MYtkSU"}, "permissions": "1100", "ttl": 86400, "timestamp": "2026-12-21T08:24:26Z"}]',1,NULL);
INSERT INTO "handle_values" VALUES('2196/00-73A2-7F9F-C081-B4CF-6','2196/00-73A2-7F9F-C081-B4CF-6','[{"index": 7001, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:20002/hdl/2196/00-73A2-7F9F-C081-B4CF-6"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}, {"index": 7002, "type": "10320/loc", "data": {"format": "string", "value": "<locations><location id=\"MPI_LA\" href=\"http://127.0.0.1:20002/hdl/2196/00-73A2-7F9F-C081-B4CF-6\" weight=\"1\"/><location id=\"INL_LA\" href=\"http://127.0.0.1:8471/hdl/2196/00-73A2-7F9F-C081-B4CF-6\" weight=\"0\"/></locations>"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}, {"index": 7003, "type": "CHECKSUM", "data": {"format": "string", "value": "sha256:7692c3ad3540bb803c020b3aee66cd8887123234ea0c6e7143c0add73ff431ed"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}, {"index": 7100, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:8471/hdl/2196/00-73A2-7F9F-C081-B4CF-6"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}]',0,'MPI_LA');
INSERT INTO "handle_values" VALUES('2196/00-D44B-B84A-716E-A0EA-2','2196/00-D44B-B84A-716E-A0EA-2','[{"index": 7001, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:20002/hdl/2196/00-D44B-B84A-716E-A0EA-2"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}, {"index": 7002, "type": "10320/loc", "data": {"format": "string", "value": "<locations><location id=\"MPI_LA\" href=\"http://127.0.0.1:20002/hdl/2196/00-D44B-B84A-716E-A0EA-2\" weight=\"1\"/><location id=\"INL_LA\" href=\"http://127.0.0.1:8471/hdl/2196/00-D44B-B84A-716E-A0EA-2\" weight=\"0\"/></locations>"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}, {"index": 7100, "type": "URL", "data": {"format": "string", "value": "http://127.0.0.1:8471/hdl/2196/00-D44B-B84A-716E-A0EA-2"}, "ttl": 300, "timestamp": "2026-12-21T08:24:32Z"}]',0,'MPI_LA');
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
INSERT INTO "home_accounts" VALUES('ada','ada@example.org','{"first_name": "", "last_name": "", "affiliation": "", "hosting_institute": "", "emails": ["ada@example.org"], "statuses": [], "classes": []}','$argon2id$v=19$m=65536,t=3,p=4$rtATqBsSsAzs8Mi/laL7pQ$vwfGSVN41tZu7oFyq3osN/ob09YGqqJhzPHwtVTmSn0',NULL,'2026-12-21 08:24:31.000766');
CREATE TABLE home_participants (
	name_id TEXT NOT NULL, 
	session_id INTEGER NOT NULL, 
	provider_id TEXT NOT NULL, 
	is_saml2 BOOLEAN NOT NULL, 
	CONSTRAINT pk_home_participants PRIMARY KEY (name_id), 
	CONSTRAINT fk_home_participants_session_id FOREIGN KEY(session_id) REFERENCES home_sessions (id) ON DELETE CASCADE
);
INSERT INTO "home_participants" VALUES('_b73c2554bc4e8fb53582df2b80198c4725bb3718',1,'https://partner.example/sp',1);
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
INSERT INTO "home_sessions" VALUES(1,'c176c5cd3c6ce606db6759073491ce5412d96fe5f48a82827cb3a7ecf4ddcb89','ada','2026-12-21 08:24:31.960470','2026-12-21 08:24:31.972569');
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
INSERT INTO "identity_conflicts" VALUES(3,'8ecf9f6e58fc37b79a52d165545b1ce4ac2909dc0b532aae03a3636091b1e1b2','https://idp.uni1.example/entity','{"UNI_EX:cy@uni1.example": "eppn", "UNI_EX:~39aa91b24c9823ffea4d5aa1918020d41206cbca": "persistent-id"}','',NULL,'2026-12-21 08:24:30.562223','2026-12-21 08:24:30.562223');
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
INSERT INTO "idp_entities" VALUES(1,'https://idp.uni1.example/entity','UNI_EX','University 1','university 1',' university 1 uni1 example idp',0,NULL,1,NULL,NULL,'[{"entity_id":"https://idp.uni1.example/entity","names":{"en":"University 1"},"keywords":[],"contacts":[{"kind":"support","email":"helpdesk@uni.example.org","given_name":"","surname":""}],"categories":[],"valid_until":null,"idp":{"signing_certificates":["MIICyzCCAbOgAwIBAgIUGu5TRVsallftwH-LrfuCeYF4KsowDQYJKoZIhvcNAQELBQAwDjEMMAoGA1UEAwwDaWRwMB4XDTI2MTIyMTA3MjQyOVoXDTMxMTIyMDA4MjQyOVowDjEMMAoGA1UEAwwDaWRwMIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAoNcTnEH5rC0uz3UZyGfPSmWQC2fwnh7EmRXkLUsJgoqv6HGYNu3NRIKgMi_r10g8_MIS-wdsZAF8q_TKsAvuKlw_1mWlGxEQak2azq5Ll6Z2AAmA3qrsp4kY2lzhlctd4UsWlMp9orHxmWFUojtkHW1EZ6YxeTwcLS6mQDRzoO1tjlYe-twPpX3VLCyFvAg_WnDLw1ztgNcblKpPP5NN1KKQimRC1YnZPznRC-f-qCzsJ_Xaxw9RgZuhLf6TgSnPKTGk6QjRkQIu6KsTjVSMDKTzFp0x1Af775VhvNK5T6_XCPAoss_MWKbJwZpaRH8zVZ9tRJZyI55mwF-U6B-rVQIDAQABoyEwHzAdBgNVHQ4EFgQULOg3cHe1KcRGkJ3ADl9BCD9QGPswDQYJKoZIhvcNAQELBQADggEBAJk8MlPQIL5MBfUuex0Gzy1XSumPwr2pTGTBkkLg1DFE4JXaABDKXnlcbkidbA_8tZbuvfKPQvWcF3phLe8FU-_soiMKppIZSIWZNiEO37wavYGfZF3xo6PNlScAHHKmHeW6QcZf6EHil2KiqlFTq1-Wix0VfpLEbYHn-fIIaxYK2tF2UvgGhXzA02GVXniRxssN3JOp4C-i6rnoVmJowUXa4xxT_UuNOmKdhZBSJ1GsbLgctuqIE-RRnWB8Gsdem_p7JQmsFQxybrzpN4ys8YPBAlX84JCFSVaDDPzhn7P2jVinHEFa63xv4bi9rMETagJpDoQQdJXvUjJhpcUPCw8="],"sso_services":[{"binding":"urn:mace:shibboleth:1.0:profiles:AuthnRequest","location":"https://idp.uni1.example/sso","response_location":null,"index":null,"is_default":null},{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect","location":"https://idp.uni1.example/sso","response_location":null,"index":null,"is_default":null}],"artifact_services":[{"binding":"urn:oasis:names:tc:SAML:1.0:bindings:SOAP-binding","location":"https://idp.uni1.example/soap1","response_location":null,"index":1,"is_default":null},{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:SOAP","location":"https://idp.uni1.example/soap2","response_location":null,"index":2,"is_default":null},{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:SOAP","location":"https://idp.uni1.example/soap300","response_location":null,"index":300,"is_default":null}],"logout_services":[{"binding":"urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect","location":"https://idp.uni1.example/logout","response_location":null,"index":null,"is_default":null}],"attribute_services":[{"binding":"urn:oasis:names:tc:SAML:1.0:bindings:SOAP-binding","location":"https://idp.uni1.example/query","response_location":null,"index":null,"is_default":null}],"attribute_certificates":["MIICyzCCAbOgAwIBAgIUGu5TRVsallftwH-LrfuCeYF4KsowDQYJKoZIhvcNAQELBQAwDjEMMAoGA1UEAwwDaWRwMB4XDTI2MTIyMTA3MjQyOVoXDTMxMTIyMDA4MjQyOVowDjEMMAoGA1UEAwwDaWRwMIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAoNcTnEH5rC0uz3UZyGfPSmWQC2fwnh7EmRXkLUsJgoqv6HGYNu3NRIKgMi_r10g8_MIS-wdsZAF8q_TKsAvuKlw_1mWlGxEQak2azq5Ll6Z2AAmA3qrsp4kY2lzhlctd4UsWlMp9orHxmWFUojtkHW1EZ6YxeTwcLS6mQDRzoO1tjlYe-twPpX3VLCyFvAg_WnDLw1ztgNcblKpPP5NN1KKQimRC1YnZPznRC-f-qCzsJ_Xaxw9RgZuhLf6TgSnPKTGk6QjRkQIu6KsTjVSMDKTzFp0x1Af775VhvNK5T6_XCPAoss_MWKbJwZpaRH8zVZ9tRJZyI55mwF-U6B-rVQIDAQABoyEwHzAdBgNVHQ4EFgQULOg3cHe1KcRGkJ3ADl9BCD9QGPswDQYJKoZIhvcNAQELBQADggEBAJk8MlPQIL5MBfUuex0Gzy1XSumPwr2pTGTBkkLg1DFE4JXaABDKXnlcbkidbA_8tZbuvfKPQvWcF3phLe8FU-_soiMKppIZSIWZNiEO37wavYGfZF3xo6PNlScAHHKmHeW6QcZf6EHil2KiqlFTq1-Wix0VfpLEbYHn-fIIaxYK2tF2UvgGhXzA02GVXniRxssN3JOp4C-i6rnoVmJowUXa4xxT_UuNOmKdhZBSJ1GsbLgctuqIE-RRnWB8Gsdem_p7JQmsFQxybrzpN4ys8YPBAlX84JCFSVaDDPzhn7P2jVinHEFa63xv4bi9rMETagJpDoQQdJXvUjJhpcUPCw8="],"scopes":[{"value":"uni1.example","is_regexp":false}],"wants_signed_requests":false,"error_url":"https://idp.uni1.example/help"},"sp":null}]');
CREATE TABLE idp_failures (
	entity_id TEXT NOT NULL, 
	problem TEXT NOT NULL, 
	times INTEGER NOT NULL, 
	last_at DATETIME NOT NULL, 
	reference TEXT NOT NULL, 
	CONSTRAINT pk_idp_failures PRIMARY KEY (entity_id, problem)
);
INSERT INTO "idp_failures" VALUES('https://idp.uni1.example/entity','identity-conflict',3,'2026-12-21 08:24:30.572603','ba1ef530');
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
INSERT INTO "idp_sources" VALUES('UNI_EX','file','/tmp/damlr-sample/UNI_EX.xml','2026-12-21 08:24:29.375131','[]',NULL,NULL,0,1,28,1,'2026-12-21 08:24:29.375196',NULL,NULL,NULL,NULL,'[]');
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
INSERT INTO "listings" VALUES(1,'unlisted','2026-12-21 08:24:25.214519','bd0bd10f3cebcbb8c3ba','0e0ce25613b4a18902e0',NULL);
INSERT INTO "listings" VALUES(2,'published','2026-12-21 08:24:34.984025','8a7dd50186c587e97da7','308671ca79a2303597f9',1);
INSERT INTO "listings" VALUES(3,'unlisted','2026-12-21 08:24:34.866467','4d0e93431af650ba8552','c16db507d854203283b2',NULL);
INSERT INTO "listings" VALUES(4,'published','2026-12-21 08:24:25.665886','b39706672087ab7b1374','c8ee4ce87a217181f6a2',2);
INSERT INTO "listings" VALUES(5,'published','2026-12-21 08:24:25.214519','4970c9e49f3d8d6609cd','0c402e55a89428bd186b',2);
INSERT INTO "listings" VALUES(6,'published','2026-12-21 08:24:34.984025','ebb6226da42f82d99ce6','b07270d5259b4f6e71fe',2);
INSERT INTO "listings" VALUES(7,'unlisted','2026-12-21 08:24:34.984025','fc7d2daa33e58ea01fd7',NULL,NULL);
INSERT INTO "listings" VALUES(8,'deleted','2026-12-21 08:24:34.866467','9389a51f0a4a57b57c67',NULL,NULL);
INSERT INTO "listings" VALUES(9,'published','2026-12-21 08:24:25.214519','46060b9fd1420ef48b36',NULL,NULL);
INSERT INTO "listings" VALUES(10,'published','2026-12-21 08:24:25.665886','0dd4a8d9876d38eb3399',NULL,NULL);
INSERT INTO "listings" VALUES(11,'published','2026-12-21 08:24:25.214519','71d35597908e22913c6a',NULL,NULL);
INSERT INTO "listings" VALUES(12,'published','2026-12-21 08:24:25.214519','4b4b7facf323bcd054b1',NULL,NULL);
INSERT INTO "listings" VALUES(13,'published','2026-12-21 08:24:34.984025','4e26718741c828e525ff',NULL,NULL);
INSERT INTO "listings" VALUES(14,'published','2026-12-21 08:24:34.984025','44fa6e2ae77298e4b1bc',NULL,NULL);
INSERT INTO "listings" VALUES(15,'published','2026-12-21 08:24:25.894337','0f29de182d0dcf54a924','2002e9e55ec866795ca4',1);
INSERT INTO "listings" VALUES(16,'published','2026-12-21 08:24:25.894337','5095fadeed92996f5855','86b3e44e8b950157c359',15);
INSERT INTO "listings" VALUES(17,'published','2026-12-21 08:24:25.894337','e67ff1254e4417dcdfdf','02e5d84784ac32666bc7',16);
INSERT INTO "listings" VALUES(18,'published','2026-12-21 08:24:25.894337','239c558d11160663e23b','77d4aca4505a6fe65e4d',16);
INSERT INTO "listings" VALUES(19,'published','2026-12-21 08:24:25.894337','1205f614160fb3560b1b',NULL,NULL);
INSERT INTO "listings" VALUES(20,'published','2026-12-21 08:24:25.894337','aefab913eb750adec66e',NULL,NULL);
INSERT INTO "listings" VALUES(21,'published','2026-12-21 08:24:25.894337','faa712fe3dd690f1e665',NULL,NULL);
INSERT INTO "listings" VALUES(22,'published','2026-12-21 08:24:26.436176','2a2f047c997b73ac06a3','551633abbd5c7998c131',1);
INSERT INTO "listings" VALUES(23,'published','2026-12-21 08:24:26.436176','636056acdf2b54941731','8b3d2b72be8cd1ca1467',22);
INSERT INTO "listings" VALUES(24,'published','2026-12-21 08:24:26.436176','b5ac626d7f20adffe313','20cf0a035f2e70866648',23);
INSERT INTO "listings" VALUES(25,'published','2026-12-21 08:24:26.436176','08682b1974b72d30f0e2','f912239672b2b7659429',23);
INSERT INTO "listings" VALUES(26,'published','2026-12-21 08:24:26.436176','6eee5ef26e25101719da','d6acbf9260ad60c1ea7c',23);
INSERT INTO "listings" VALUES(27,'published','2026-12-21 08:24:26.436176','c295cb24e5f0ac57771c',NULL,NULL);
INSERT INTO "listings" VALUES(28,'published','2026-12-21 08:24:26.436176','6faace39a81cd5ec3bfc',NULL,NULL);
INSERT INTO "listings" VALUES(29,'published','2026-12-21 08:24:26.436176','ab4bc1193a53f6d42c16',NULL,NULL);
INSERT INTO "listings" VALUES(30,'published','2026-12-21 08:24:26.436176','f5020e2d17b9208daec7',NULL,NULL);
INSERT INTO "listings" VALUES(31,'published','2026-12-21 08:24:26.436176','e0143de6b809bf0612ac',NULL,NULL);
INSERT INTO "listings" VALUES(32,'published','2026-12-21 08:24:26.436176','d0e885a916b0fd4b4fa2',NULL,NULL);
INSERT INTO "listings" VALUES(33,'published','2026-12-21 08:24:26.436176','0b54b1b6551c5818dd1c',NULL,NULL);
INSERT INTO "listings" VALUES(34,'published','2026-12-21 08:24:34.866467','499e69c8744e7b983409','53d6a3f77cecbbb59f22',1);
INSERT INTO "listings" VALUES(35,'published','2026-12-21 08:24:34.866467','e6ec929c19a7c15e7ce6','34c6ccc13cff9c3b2a7f',1);
INSERT INTO "listings" VALUES(36,'published','2026-12-21 08:24:34.866467','ccbce448d7cf3fba3e3b',NULL,NULL);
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
INSERT INTO "locations" VALUES(1,7,'file','/tmp/damlr-sample/storage/corpus/elders/oath.wav',4,1797841465005607573);
INSERT INTO "locations" VALUES(2,8,'file','/tmp/damlr-sample/storage/corpus/mistake.wav',7,1797841465005760240);
INSERT INTO "locations" VALUES(3,9,'file','/tmp/damlr-sample/storage/corpus/songs/lullaby.eaf',22,1797841465005383068);
INSERT INTO "locations" VALUES(5,11,'file','/tmp/damlr-sample/storage/corpus/stories/Günther.wav',4,1797841465005524018);
INSERT INTO "locations" VALUES(6,12,'file','/tmp/damlr-sample/storage/corpus/stories/flood.wav',5,1797841465005460774);
INSERT INTO "locations" VALUES(7,13,'file','/tmp/damlr-sample/storage/corpus/thesis/interview.wav',9,1797841465005693110);
INSERT INTO "locations" VALUES(8,14,'file','/tmp/damlr-sample/storage/corpus/words.lift',7,1797841465005821001);
INSERT INTO "locations" VALUES(9,10,'file','/tmp/damlr-sample/storage/corpus/songs/lullaby.wav',11,1797841465565153514);
INSERT INTO "locations" VALUES(10,19,'file','/tmp/damlr-sample/deposit/Media/muli.mp4',10,1797841465776508020);
INSERT INTO "locations" VALUES(11,20,'file','/tmp/damlr-sample/deposit/Media/tide.wav',10,1797841465776446418);
INSERT INTO "locations" VALUES(12,21,'file','/tmp/damlr-sample/deposit/Annotations/tide.eaf',22,1797841465776593217);
INSERT INTO "locations" VALUES(13,27,'file','/tmp/damlr-sample/storage/gazette/processed/ferry/PrimaryData.txt',36,1797839632781643507);
INSERT INTO "locations" VALUES(14,28,'file','/tmp/damlr-sample/home/derived/0e/adb00c887499d4e8c01742e928b45e3feda3bd.xml',388,1797841466290308854);
INSERT INTO "locations" VALUES(15,29,'file','/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-pos.xml',201,1797839632781553293);
INSERT INTO "locations" VALUES(16,30,'file','/tmp/damlr-sample/home/derived/4c/4ffe35f9e56b10771eba84275d8d90f9dec684.xml',312,1797841466301343856);
INSERT INTO "locations" VALUES(17,31,'file','/tmp/damlr-sample/storage/gazette/processed/ferry/Annotation-syntax.xml',135,1797839632781643507);
INSERT INTO "locations" VALUES(18,32,'file','/tmp/damlr-sample/storage/gazette/original/page1.xml',204,1797839632781345684);
INSERT INTO "locations" VALUES(19,33,'file','/tmp/damlr-sample/storage/gazette/transformation/split.txt',87,1797839632781643507);
INSERT INTO "locations" VALUES(20,36,'file','/tmp/damlr-sample/home/data/copies/MPI_LA/77/77cd2e453158ebc9af916938d4f5e919dc0af7bf9ae96586c32b59e3dda5c2f1',3,1797841473715342816);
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
INSERT INTO "nodes" VALUES(1,NULL,'/','collection',NULL,NULL,NULL,NULL,NULL,NULL,0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:24.441479');
INSERT INTO "nodes" VALUES(2,1,'/corpus','collection',NULL,NULL,NULL,NULL,'1839/00-D2C9-4EFB-EE65-B165-7','1839/00-D2C9-4EFB-EE65-B165-7',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(3,2,'/corpus/elders','collection',NULL,NULL,NULL,NULL,'1839/00-9058-4862-5367-003A-8','1839/00-9058-4862-5367-003A-8',1,0,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(4,2,'/corpus/songs','collection',NULL,NULL,NULL,NULL,'1839/00-753B-6A10-9E03-2090-5','1839/00-753B-6A10-9E03-2090-5',0,1,'songs',NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(5,2,'/corpus/stories','collection',NULL,NULL,NULL,NULL,'1839/00-702D-0828-CE93-36D1-1','1839/00-702D-0828-CE93-36D1-1',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(6,2,'/corpus/thesis','collection',NULL,NULL,NULL,NULL,'1839/00-99CA-508C-5216-8D2F-B','1839/00-99CA-508C-5216-8D2F-B',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(7,3,'/corpus/elders/oath.wav','resource','audio',NULL,NULL,NULL,'1839/00-E7AC-1DCE-1B31-7601-4','1839/00-E7AC-1DCE-1B31-7601-4',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(8,2,'/corpus/mistake.wav','resource','audio',NULL,NULL,NULL,'1839/00-E257-17F4-4E56-1D2C-0','1839/00-E257-17F4-4E56-1D2C-0',0,1,NULL,'2026-12-21 08:24:29.028320','Misfiled',NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(9,4,'/corpus/songs/lullaby.eaf','resource','annotation',NULL,NULL,NULL,'1839/00-5020-2B3F-ABBC-DEE4-2','1839/00-5020-2B3F-ABBC-DEE4-2',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(10,4,'/corpus/songs/lullaby.wav','resource','audio',NULL,NULL,NULL,'1839/00-7957-B9DC-2AAD-44F9-A','1839/00-7957-B9DC-2AAD-44F9-A',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(11,5,'/corpus/stories/Günther.wav','resource','audio',NULL,NULL,NULL,'1839/00-0D4A-26BA-6B03-EAD3-9','1839/00-0D4A-26BA-6B03-EAD3-9',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(12,5,'/corpus/stories/flood.wav','resource','audio',NULL,NULL,NULL,'1839/00-7127-ADCB-A5DA-BA6C-0','1839/00-7127-ADCB-A5DA-BA6C-0',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(13,6,'/corpus/thesis/interview.wav','resource','audio',NULL,NULL,NULL,'1839/00-CA04-2FCC-FDE0-4F3D-6','1839/00-CA04-2FCC-FDE0-4F3D-6',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(14,2,'/corpus/words.lift','resource','lexicon',NULL,NULL,NULL,'1839/00-B997-39AD-5849-AD3F-0','1839/00-B997-39AD-5849-AD3F-0',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.157067');
INSERT INTO "nodes" VALUES(15,1,'/c','collection',NULL,NULL,NULL,NULL,'1839/00-EEEF-CA21-104A-83E5-0','1839/00-EEEF-CA21-104A-83E5-0',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(16,15,'/c/coast','collection',NULL,NULL,'Coastal voices',NULL,'1839/00-4A71-E0DF-F28D-4B51-3','1839/00-4A71-E0DF-F28D-4B51-3',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(17,16,'/c/coast/muli','collection',NULL,NULL,'纳西族民间故事','A tale about the tide, told far from the sea','1839/00-E2F8-7951-CE84-60F4-C','1839/00-E2F8-7951-CE84-60F4-C',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(18,16,'/c/coast/tide','collection',NULL,NULL,'Günther''s song of the tide','Sung in Tromsø while mending nets','1839/00-S','1839/00-S',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(19,17,'/c/coast/muli/muli.mp4','resource','video',NULL,NULL,NULL,'1839/00-2771-C1A1-7D63-A43C-C','1839/00-2771-C1A1-7D63-A43C-C',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(20,18,'/c/coast/tide/tide.wav','resource','audio',NULL,NULL,NULL,'1839/00-T','1839/00-T',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(21,18,'/c/coast/tide/tide.eaf','resource','annotation',NULL,NULL,NULL,'1839/00-F89D-3C3C-8CC5-D79F-2','1839/00-F89D-3C3C-8CC5-D79F-2',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:25.826781');
INSERT INTO "nodes" VALUES(22,1,'/layers','collection',NULL,NULL,NULL,NULL,'1839/00-8B6D-7429-B90B-E63A-D','1839/00-8B6D-7429-B90B-E63A-D',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(23,22,'/layers/gazette','collection',NULL,NULL,'Harbour Gazette treebank','Anyone may have the annotations. The text belongs to a made-up newspaper.','1839/00-F65A-F6A0-56EB-9A89-E','1839/00-F65A-F6A0-56EB-9A89-E',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(24,23,'/layers/gazette/ferry','collection',NULL,NULL,'The ferry: a news item',NULL,'1839/00-83E0-4A5B-8ACA-92CB-B','1839/00-83E0-4A5B-8ACA-92CB-B',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(25,23,'/layers/gazette/original','collection',NULL,NULL,NULL,NULL,'1839/00-9B3A-3E7F-7484-C83C-6','1839/00-9B3A-3E7F-7484-C83C-6',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(26,23,'/layers/gazette/transformation','collection',NULL,NULL,NULL,NULL,'1839/00-E090-A106-B501-9629-1','1839/00-E090-A106-B501-9629-1',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(27,24,'/layers/gazette/ferry/primary.txt','resource','document','primary','Text of the news item',NULL,'1839/00-81D5-437A-BFF2-F918-D','1839/00-81D5-437A-BFF2-F918-D',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(28,24,'/layers/gazette/ferry/pos.xml','resource','annotation','pos','Parts of speech',NULL,'1839/00-FDDC-FEC4-A455-3ECB-0','1839/00-FDDC-FEC4-A455-3ECB-0',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(29,24,'/layers/gazette/ferry/pos.full.xml','resource','annotation','pos','Parts of speech (with text)',NULL,'1839/00-B40F-08A0-E243-D86A-7','1839/00-B40F-08A0-E243-D86A-7',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(30,24,'/layers/gazette/ferry/syntax.xml','resource','annotation','syntax','Phrases',NULL,'1839/00-DC16-95C0-9DE6-B2F6-D','1839/00-DC16-95C0-9DE6-B2F6-D',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(31,24,'/layers/gazette/ferry/syntax.full.xml','resource','annotation','syntax','Phrases (with text)',NULL,'1839/00-9CC7-0E76-2BC5-872D-2','1839/00-9CC7-0E76-2BC5-872D-2',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(32,25,'/layers/gazette/original/page1.xml','resource','other',NULL,'Harbour Gazette, page 1',NULL,'1839/00-6A48-BD9F-ED98-5B91-C','1839/00-6A48-BD9F-ED98-5B91-C',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(33,26,'/layers/gazette/transformation/split.txt','resource','document',NULL,NULL,NULL,'1839/00-6420-8EB4-3A04-2494-0','1839/00-6420-8EB4-3A04-2494-0',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.314845');
INSERT INTO "nodes" VALUES(34,1,'/portal','collection',NULL,NULL,NULL,NULL,'1839/00-766B-D1CB-ED1E-D338-A','1839/00-766B-D1CB-ED1E-D338-A',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:26.503182');
INSERT INTO "nodes" VALUES(35,1,'/tapes','collection',NULL,NULL,NULL,NULL,'2196/00-D44B-B84A-716E-A0EA-2','2196/00-D44B-B84A-716E-A0EA-2',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:33.720522');
INSERT INTO "nodes" VALUES(36,35,'/tapes/one.wav','resource','audio',NULL,NULL,NULL,'2196/00-73A2-7F9F-C081-B4CF-6','2196/00-73A2-7F9F-C081-B4CF-6',0,1,NULL,NULL,NULL,NULL,'2026-12-21 08:24:33.720522');
CREATE TABLE notices (
	"key" TEXT NOT NULL, 
	sent_at DATETIME NOT NULL, 
	CONSTRAINT pk_notices PRIMARY KEY ("key")
);
INSERT INTO "notices" VALUES('0a0fbaf9c7c0793c73fb5194ba2b99a5b9ffa46bd4057c5a493c03849c16caf0','2026-12-21 08:24:35.412864');
CREATE TABLE offered_handles (
	partner_id TEXT NOT NULL, 
	handle_key TEXT NOT NULL, 
	node_id BIGINT NOT NULL, 
	set_id TEXT, 
	sequence BIGINT NOT NULL, 
	CONSTRAINT pk_offered_handles PRIMARY KEY (partner_id, handle_key), 
	CONSTRAINT fk_offered_handles_partner_id FOREIGN KEY(partner_id) REFERENCES partners (id) ON DELETE CASCADE
);
INSERT INTO "offered_handles" VALUES('MPI_LA','1839/00-753B-6A10-9E03-2090-5',4,'4',1797841473993533);
INSERT INTO "offered_handles" VALUES('MPI_LA','1839/00-5020-2B3F-ABBC-DEE4-2',9,'4-ANNOTATION',1797841473993534);
INSERT INTO "offered_handles" VALUES('MPI_LA','1839/00-7957-B9DC-2AAD-44F9-A',10,'4-AUDIO',1797841473993535);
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
INSERT INTO "origin_handles" VALUES('MPI_LA','2196/00-73A2-7F9F-C081-B4CF-6','2196/RIGHTS/2-AUDIO');
INSERT INTO "origin_handles" VALUES('MPI_LA','2196/00-D44B-B84A-716E-A0EA-2','2196/RIGHTS/2');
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
INSERT INTO "origin_statements" VALUES('MPI_LA','2196/RIGHTS/2',1797841473556127,'2026-12-23 08:24:33.000000',0,0,'92bb141592ac3c0253fa9cba18af52200f301beb790261e45039d015916e58ba','{"level": "restricted", "readers": {"INL_LA:ada": null}, "open_through": null, "barred": []}');
INSERT INTO "origin_statements" VALUES('MPI_LA','2196/RIGHTS/2-AUDIO',1797841473556128,'2026-12-23 08:24:33.000000',0,0,'92bb141592ac3c0253fa9cba18af52200f301beb790261e45039d015916e58ba','{"level": "restricted", "readers": {"INL_LA:ada": null}, "open_through": null, "barred": []}');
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
INSERT INTO "outbox" VALUES(1,'bf7ef7d558863a9a4ca9e6e9c8814c3e','ada@example.org','Your access ends soon','Your access ends soon:

- your membership of Visitors: the last day is 2026-12-28

You can ask to renew it at http://127.0.0.1:8471/me/

Language archive
','2026-12-21 08:24:35.412864','2026-12-21 08:24:35.412864',0,NULL);
INSERT INTO "outbox" VALUES(2,'746e4976aeee9227e4736347df1a32de','depositor@example.org','Do you consent to this request: stories','Bram (INL_LA:bram) asks for access to /corpus/stories (audio only) until 2027-10-17. Their purpose:

> For a thesis

This collection needs your consent before the archive may decide. You can give or refuse it on this page, for 30 days. Opening the page decides nothing. Please do not pass the link on.

http://127.0.0.1:8471/consent/UkxywHBARNa6Q3r5KzHVXZ1fnWEFXAp-NUYDP5sXrWk

Language archive
','2026-12-21 08:24:35.560152','2026-12-21 08:24:35.560152',0,NULL);
INSERT INTO "outbox" VALUES(3,'e887cab8264ff88fd3ece663775fa2ff','bram@example.org','We have your request: stories','Thank you for asking.

The depositor is being asked first.

Your request: http://127.0.0.1:8471/me/requests/2

Language archive
','2026-12-21 08:24:35.560152','2026-12-21 08:24:35.560152',0,NULL);
INSERT INTO "outbox" VALUES(4,'1fd5f1af8a4dd9beaad992147c25c37b','mia@example.org','New request: stories','Bram (INL_LA:bram) asks for access to /corpus/stories (audio only) until 2027-10-17. Their purpose:

> For a thesis

The depositor is being asked first.

The request: http://127.0.0.1:8471/manage/requests/2

Language archive
','2026-12-21 08:24:35.560152','2026-12-21 08:24:35.560152',0,NULL);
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
INSERT INTO "partner_entries" VALUES(1,'MPI_LA','oai:127.0.0.1:MPI_LA-2',NULL,'tapes',0,'{"kind":"collection","name":"tapes","title":"tapes","identifier":"oai:127.0.0.1:MPI_LA-2","handle":"2196/00-D44B-B84A-716E-A0EA-2","page":"http://127.0.0.1:20002/browse/tapes","access":["restricted"]}');
INSERT INTO "partner_entries" VALUES(2,'MPI_LA','oai:127.0.0.1:MPI_LA-4',NULL,'corpus',0,'{"kind":"collection","name":"corpus","title":"corpus","identifier":"oai:127.0.0.1:MPI_LA-4","handle":"2196/00-D95E-F296-D198-ED31-7","page":"http://127.0.0.1:20002/browse/corpus","access":["restricted"]}');
INSERT INTO "partner_entries" VALUES(3,'MPI_LA','oai:127.0.0.1:MPI_LA-3',1,'one.wav',0,'{"kind":"resource","name":"one.wav","title":"one.wav","identifier":"oai:127.0.0.1:MPI_LA-3","handle":"2196/00-73A2-7F9F-C081-B4CF-6","page":"http://127.0.0.1:20002/browse/tapes/one.wav","access":["restricted"],"type":"audio","media_type":"audio/wav","links":["http://127.0.0.1:20002/r/tapes/one.wav"]}');
INSERT INTO "partner_entries" VALUES(4,'MPI_LA','oai:127.0.0.1:MPI_LA-5',2,'songs',0,'{"kind":"collection","name":"songs","title":"songs","identifier":"oai:127.0.0.1:MPI_LA-5","handle":"1839/00-753B-6A10-9E03-2090-5","page":"http://127.0.0.1:20002/browse/corpus/songs","access":["restricted"]}');
INSERT INTO "partner_entries" VALUES(5,'MPI_LA','oai:127.0.0.1:MPI_LA-6',4,'lullaby.eaf',0,'{"kind":"resource","name":"lullaby.eaf","title":"lullaby.eaf","identifier":"oai:127.0.0.1:MPI_LA-6","handle":"1839/00-5020-2B3F-ABBC-DEE4-2","page":"http://127.0.0.1:20002/browse/corpus/songs/lullaby.eaf","access":["restricted"],"type":"annotation","media_type":"application/xml","links":["http://127.0.0.1:20002/r/corpus/songs/lullaby.eaf"]}');
INSERT INTO "partner_entries" VALUES(6,'MPI_LA','oai:127.0.0.1:MPI_LA-7',4,'lullaby.wav',0,'{"kind":"resource","name":"lullaby.wav","title":"lullaby.wav","identifier":"oai:127.0.0.1:MPI_LA-7","handle":"1839/00-7957-B9DC-2AAD-44F9-A","page":"http://127.0.0.1:20002/browse/corpus/songs/lullaby.wav","access":["restricted"],"type":"audio","media_type":"audio/wav","links":["http://127.0.0.1:20002/r/corpus/songs/lullaby.wav"]}');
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
INSERT INTO "partner_trees" VALUES('MPI_LA','http://127.0.0.1:20002/oai','MPI_LA',1,'2026-12-21 08:24:35.240362','2026-12-21 08:23:35.000000','2026-12-21 08:24:35.362500',NULL);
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
INSERT INTO "partners" VALUES('MPI_LA','MPI_LA','http://127.0.0.1:20002','2196','{"kty": "OKP", "crv": "Ed25519", "x": "L4Wu3uyZtRtoe7-X_VFKM-U95ZgcoDE7_tp7vNviRO8"}','["MPI_LA"]',NULL,NULL,'[]',0,1,'{}','[]','2026-12-21 08:24:33.809594','2026-12-21 08:24:33.507827',1797841473556128,1797841473556131,1797841473759082,NULL,NULL);
CREATE TABLE password_resets (
	identifier TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	address TEXT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_password_resets PRIMARY KEY (identifier), 
	CONSTRAINT uq_password_resets_digest UNIQUE (digest)
);
INSERT INTO "password_resets" VALUES('ada','d59be6248cc75af1e37a818a9ef18fdf9143412e6f9056a508a92c0b08e8a9d5','ada@example.org','2026-12-21 09:24:32.320434');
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
INSERT INTO "registrations" VALUES('guest-jwx1edd9a4k5','noor@example.org','{"first_name": "Noor", "last_name": "Example", "affiliation": "", "hosting_institute": "", "emails": ["noor@example.org"], "statuses": [], "classes": []}','',NULL,NULL,'approval',NULL,'2026-12-21 08:24:32.049573','2027-02-19 08:24:32.248961');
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
INSERT INTO "request_steps" VALUES(1,1,'2026-12-21 08:24:29.112248','submitted','');
INSERT INTO "request_steps" VALUES(2,1,'2026-12-21 08:24:29.181784','approved','');
INSERT INTO "request_steps" VALUES(3,2,'2026-12-21 08:24:35.560152','submitted','');
INSERT INTO "request_steps" VALUES(4,2,'2026-12-21 08:24:35.560152','consent-asked','');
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
INSERT INTO "requests" VALUES(1,1,4,NULL,'For a thesis',NULL,'2027-10-17','approved',NULL,'2026-12-21 08:24:29.112248',NULL,NULL,NULL,NULL,4,'annotation','2027-10-17');
INSERT INTO "requests" VALUES(2,2,5,'audio','For a thesis',NULL,'2027-10-17','awaiting-consent',NULL,'2026-12-21 08:24:35.560152','depositor@example.org','602b015c4aeb41b7d9515b35c5b947dc41a701b41df9ae9fede58fa962b6bbaa','2026-12-21 08:24:35.560152',NULL,NULL,NULL,NULL);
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
INSERT INTO "rights_sets" VALUES('4',4,0,'{"level": "restricted", "open_through": null, "barred": [], "hidden": false, "withdrawn": false, "readers": {"1": [null, ["INL_LA:ada"]], "2": [null, ["INL_LA:bram"]]}}',1797841475549240,'eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiZGFtbHItcmlnaHRzK2p3dCIsImtpZCI6IlNqVjk1NU9WaV9MbjZWMGxEODl0ZU1sR2I3LXhXcUozUklyamVTbmRDeWMifQ.eyJzdWIiOiIxODM5L1JJR0hUUy80Iiwic2VxIjoxNzk3ODQxNDc1NTQ5MjQwLCJpYXQiOjE3OTc4NDE0NzUsImV4cCI6MTc5ODAxNDI3NSwibGV2ZWwiOiJyZXN0cmljdGVkIiwicmVhZGVycyI6IklOTF9MQTphZGEgSU5MX0xBOmJyYW0ifQ.tjWlBOoU4Gx_Oxq1tB-MmO87OYidgAYvmuV_BOfSJ1EHDHNPKsxA1_fAC1TYmpcWYeKPegANZxarHFssBQklCA','2026-12-23 08:24:35.530834','2026-12-22 08:24:35.530834');
INSERT INTO "rights_sets" VALUES('4-AUDIO',4,0,'{"level": "restricted", "open_through": null, "barred": [], "hidden": false, "withdrawn": false, "readers": {"1": [null, ["INL_LA:ada"]]}}',1797841475549238,'eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiZGFtbHItcmlnaHRzK2p3dCIsImtpZCI6IlNqVjk1NU9WaV9MbjZWMGxEODl0ZU1sR2I3LXhXcUozUklyamVTbmRDeWMifQ.eyJzdWIiOiIxODM5L1JJR0hUUy80LUFVRElPIiwic2VxIjoxNzk3ODQxNDc1NTQ5MjM4LCJpYXQiOjE3OTc4NDE0NzUsImV4cCI6MTc5ODAxNDI3NSwibGV2ZWwiOiJyZXN0cmljdGVkIiwicmVhZGVycyI6IklOTF9MQTphZGEifQ.7tKjfVtqtfoV8qOZ_sSofrztDFcMEElixBpYkVtFOZz_fxBCCt0w6_fr996eAUKOy-5DaoqUeKoDK8HqSqAyBA','2026-12-23 08:24:35.530834','2026-12-22 08:24:35.530834');
INSERT INTO "rights_sets" VALUES('4-ANNOTATION',4,0,'{"level": "restricted", "open_through": null, "barred": [], "hidden": false, "withdrawn": false, "readers": {"1": [null, ["INL_LA:ada"]], "2": [null, ["INL_LA:bram"]]}}',1797841475549239,'eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiZGFtbHItcmlnaHRzK2p3dCIsImtpZCI6IlNqVjk1NU9WaV9MbjZWMGxEODl0ZU1sR2I3LXhXcUozUklyamVTbmRDeWMifQ.eyJzdWIiOiIxODM5L1JJR0hUUy80LUFOTk9UQVRJT04iLCJzZXEiOjE3OTc4NDE0NzU1NDkyMzksImlhdCI6MTc5Nzg0MTQ3NSwiZXhwIjoxNzk4MDE0Mjc1LCJsZXZlbCI6InJlc3RyaWN0ZWQiLCJyZWFkZXJzIjoiSU5MX0xBOmFkYSBJTkxfTEE6YnJhbSJ9.GuTLtlRHeXPx5WwDwHWJiqel2LdDYm4_vxndbGvEB6MzeTb-vMDDfJXyP0-ZW1Q9HzUjzVI8lM2bO3c-7-uYBQ','2026-12-23 08:24:35.530834','2026-12-22 08:24:35.530834');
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
INSERT INTO "rules" VALUES(1,4,'G:Singers R until=2090-06-30','g:singers','2090-06-30',NULL,'2026-12-21 08:24:28.782406');
INSERT INTO "rules" VALUES(2,4,'U:INL_LA:bram DENY type=audio','u:inl_la:bram',NULL,NULL,'2026-12-21 08:24:28.782406');
INSERT INTO "rules" VALUES(3,5,'U:192.0.2.0/24 R anonymous','n:192.0.2.0-192.0.2.255',NULL,NULL,'2026-12-21 08:24:28.782406');
INSERT INTO "rules" VALUES(4,5,'U:domain="uni1.example" R S:telnet','d:uni1.example',NULL,NULL,'2026-12-21 08:24:28.782406');
INSERT INTO "rules" VALUES(5,4,'U:INL_LA:ada R type=annotation until=2027-10-17 declaration=usage','u:inl_la:ada','2027-10-17',NULL,'2026-12-21 08:24:29.181784');
CREATE TABLE short_lived (
	"key" TEXT NOT NULL, 
	value JSON NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_short_lived PRIMARY KEY ("key")
);
INSERT INTO "short_lived" VALUES('sign-in-requests:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',7,'2026-12-21 08:25:29.766019');
INSERT INTO "short_lived" VALUES('sign-in:4f7ae1522656676c46549780369bb62c658726637759964cb6adeaf409222667','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_b392a9279dd6907d44dc4acb7a96b35f438d2c02", "began_at": "2026-12-21T08:24:29.771077Z"}, "browser": "5907202e0a97c950210b68f1dcb1e99f16ecb50059f5dbf57c8fb9352cec12ab", "onward": "/me/profile"}','2026-12-21 09:24:29.776136');
INSERT INTO "short_lived" VALUES('sign-in-answers:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',7,'2026-12-21 08:25:29.799730');
INSERT INTO "short_lived" VALUES('saml-used:575dc3c57027250adfe6f8675be3c84a68b9768773fcdbf1a1af74565199f01d',1,'2026-12-21 08:42:29.000760');
INSERT INTO "short_lived" VALUES('sign-in-answered:4f7ae1522656676c46549780369bb62c658726637759964cb6adeaf409222667',1,'2026-12-21 09:24:29.822106');
INSERT INTO "short_lived" VALUES('sign-in:504cf0ee21747b3169f3c87ff53a6a425b013ccc3b11d7d952878e0355d6fa7d','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_b53160fb96af534e316540b66244381fa398c782", "began_at": "2026-12-21T08:24:29.918773Z"}, "browser": "af755a106ce381b48cc7cee309643d481b0b9c9dbcb49a10c15b185ea49011d5", "onward": "/me/profile"}','2026-12-21 09:24:29.919909');
INSERT INTO "short_lived" VALUES('saml-used:6b81a64070592159fa99a02a0a015bec599b2149526a8d45811914fe3797294f',1,'2026-12-21 08:42:29.001151');
INSERT INTO "short_lived" VALUES('sign-in-answered:504cf0ee21747b3169f3c87ff53a6a425b013ccc3b11d7d952878e0355d6fa7d',1,'2026-12-21 09:24:29.948986');
INSERT INTO "short_lived" VALUES('sign-in:58d9696647d84118468c9d19cb67b209ed7bb79a473ff4bc80e8189081b3d2d2','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_8bd3f74ddcea1b96aafbed8ecb717a8ff5cd7d6d", "began_at": "2026-12-21T08:24:30.041867Z"}, "browser": "e587319ff8ccff83bd5f0b33842dcb033e58561a17f7d5158ba63dc2e6b82094", "onward": "/me/profile"}','2026-12-21 09:24:30.042794');
INSERT INTO "short_lived" VALUES('saml-used:65ad0eb3f7bf561f44afd626671caa8d4505380a5ebd35a463f0dd58f25ee5a1',1,'2026-12-21 08:42:30.000933');
INSERT INTO "short_lived" VALUES('sign-in-answered:58d9696647d84118468c9d19cb67b209ed7bb79a473ff4bc80e8189081b3d2d2',1,'2026-12-21 09:24:30.079706');
INSERT INTO "short_lived" VALUES('sign-in:e77a9511409a2f0cbfc3fa4a78a787a9816d02a7397ecb15f5bb2c16eeb90433','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_607719e69e75e55e5d56476907905f7a4c7b990f", "began_at": "2026-12-21T08:24:30.186094Z"}, "browser": "8f543315d4db6203efb031682e86b44cce202e0d84b3c1c96038ff842aedcf21", "onward": "/me/profile"}','2026-12-21 09:24:30.187251');
INSERT INTO "short_lived" VALUES('saml-used:7eeab4acbc9993c0c97dbc62917cf6e6a0c4bc8ba45ace87358c946eee82ae56',1,'2026-12-21 08:42:30.004987');
INSERT INTO "short_lived" VALUES('sign-in-answered:e77a9511409a2f0cbfc3fa4a78a787a9816d02a7397ecb15f5bb2c16eeb90433',1,'2026-12-21 09:24:30.218950');
INSERT INTO "short_lived" VALUES('sign-in:f07af9c1f1d3a726634d7efbab3a5782c73ab81e9aa57b037cf8e44ad3a994ca','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_50aa9c856d698324f1cfb34d8a7d486a057bbcef", "began_at": "2026-12-21T08:24:30.290834Z"}, "browser": "063b1e7ad3878604ad54d5aefac4db9048889a6a410c7e8bf1c3b7883508f8c5", "onward": "/me/profile"}','2026-12-21 09:24:30.295994');
INSERT INTO "short_lived" VALUES('saml-used:00dfe439a1e71ec39d6a233d41f6e081ab66aca53dc3f4e16421dc0ab84a9233',1,'2026-12-21 08:42:30.001214');
INSERT INTO "short_lived" VALUES('sign-in-answered:f07af9c1f1d3a726634d7efbab3a5782c73ab81e9aa57b037cf8e44ad3a994ca',1,'2026-12-21 09:24:30.325534');
INSERT INTO "short_lived" VALUES('sign-in:074b6d314ec2f480c206f44fcdb9a077c7c2f2cee902dadb895de8d6e2fd5280','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_9084a9eb4b82dbe4501df5616024168a468cabd7", "began_at": "2026-12-21T08:24:30.398740Z"}, "browser": "0a79021eb5b0e6d87e4420c9bdd6ab6bc4e52175089b2d9adfad0843131cc9f0", "onward": "/me/profile"}','2026-12-21 09:24:30.399989');
INSERT INTO "short_lived" VALUES('saml-used:cb4260141041a01fb7378f0acd80feca60c454f407227f57bf2cc1fbe75b2d3f',1,'2026-12-21 08:42:30.000969');
INSERT INTO "short_lived" VALUES('sign-in-answered:074b6d314ec2f480c206f44fcdb9a077c7c2f2cee902dadb895de8d6e2fd5280',1,'2026-12-21 09:24:30.440007');
INSERT INTO "short_lived" VALUES('sign-in:780766064d0df74fca79322966ab2af4d80494b220cac8f63cb27d5bf9e01740','{"attempt": {"idp_entity_id": "https://idp.uni1.example/entity", "profile": "saml2-post", "request_id": "_f974240190c27a9682cd92c9d56698c10fefea2d", "began_at": "2026-12-21T08:24:30.518769Z"}, "browser": "b2f02f1424c30a4c110359b22b0e283f86a882164223c5f6957a30c3fbc99b36", "onward": "/me/profile"}','2026-12-21 09:24:30.519995');
INSERT INTO "short_lived" VALUES('saml-used:8ac24abf980aef00f074d87abfc3576b59ce2a5b57d635974c97b6a6fe4e218a',1,'2026-12-21 08:42:30.001063');
INSERT INTO "short_lived" VALUES('sign-in-answered:780766064d0df74fca79322966ab2af4d80494b220cac8f63cb27d5bf9e01740',1,'2026-12-21 09:24:30.557300');
INSERT INTO "short_lived" VALUES('mail-client:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',2,'2026-12-21 09:24:32.051490');
INSERT INTO "short_lived" VALUES('mail-address:d4f73ef988a543f1eef764ee7c55f4c7dd48c99c92acbb3389f6138e90dcb91f',1,'2026-12-21 09:24:32.065402');
INSERT INTO "short_lived" VALUES('mail-address:cfe00dde46ef942601ffafb9e2825e802858b460e586b8305b344c1eb826357d',1,'2026-12-21 09:24:32.309844');
INSERT INTO "short_lived" VALUES('call:553bc7a833b1abab4417cafd2fb2fc3cc6439891b3baa7c2362f3dbbbe115a68',1,'2026-12-21 08:34:35.191413');
INSERT INTO "short_lived" VALUES('token-requests:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0',2,'2026-12-21 08:25:34.590100');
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
INSERT INTO "state" VALUES('events.head','[83, "d17f841df2272f337345aac93d8c21a5b1060cf4708db0bd5ff63f6794b843d6"]');
INSERT INTO "state" VALUES('catalogue.index','{"revision": 52, "newest": 36, "day": "2026-12-21", "sweeps": {}}');
INSERT INTO "state" VALUES('copies.sequence',1797841475549241);
INSERT INTO "state" VALUES('home.is_on','true');
INSERT INTO "state" VALUES('copies.publisher','{"turn": 4, "revision": 55, "day": "2026-12-21", "last_node_id": 36, "key": "SjV955OVi_Ln6V0lD89teMlGb7-xWqJ3RIrjeSndCyc", "offers": {"MPI_LA": ["/corpus/songs"]}, "listing": false, "waiting": [], "settled_at": 1797841475.530834}');
INSERT INTO "state" VALUES('journal.1ff76fa5c791347613a95e79',255);
INSERT INTO "state" VALUES('checksums.cursor','[36, 1797841474.746538]');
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
